package io.mirrormap.replication.protocol;

import io.mirrormap.store.PeerState;

/** The traffic of an open channel: hands each frame to its part, and shares the link among the parts that send. */
final class Exchange {
    private static final int PARTS = 4;
    private static final Sender.Progress[] PROGRESSES = Sender.Progress.values();

    final Sender sender;
    final Comparer comparer;

    private final Context context;
    private final Channel channel;
    private final Outbox outbox;
    private final Receiver receiver;
    private final Confirmation confirmation;
    private final DigestResponder responder;
    private Sender.Progress progress = Sender.Progress.SOME;
    private Sender.Progress peerProgress = Sender.Progress.SOME;
    private int firstPart;

    Exchange(Context context, Channel channel) {
        this.context = context;
        this.channel = channel;
        outbox = new Outbox(context, channel);
        sender = new Sender(context, channel, outbox);
        receiver = new Receiver(context, channel);
        confirmation = new Confirmation(channel.map, channel);
        comparer = new Comparer(context, channel, outbox, sender, receiver);
        responder = new DigestResponder(context, channel, outbox);
    }

    void onFrame(Frame frame) {
        switch (frame.type()) {
            case DATA -> receiver.onData(frame);
            case FRAGMENT -> receiver.onFragment(frame);
            case ACK -> sender.onAcknowledgement(frame);
            case REWIND -> sender.onRewind(frame);
            case CAUGHT_UP -> peerProgress = Frame.choose(PROGRESSES, frame.getByte());
            case CONFIRM_REQUEST -> confirmation.onRequest(frame);
            case CONFIRM -> confirmation.onConfirm(frame);
            case DIGEST -> responder.onDigest(frame);
            case DIGEST_REPLY -> comparer.onReply(frame);
            default -> throw new ProtocolException("it sent " + frame.type() + " on an open map");
        }
    }

    int doWork() {
        int work = receiver.writeAnswers(false) + updateState();
        sender.sortChanges();
        if (!outbox.release()) {
            return work;
        }
        work += confirmation.doWork() + comparer.doWork() + responder.doWork();
        if (sender.hasFresh() || sender.hasBacklog() || comparer.isMending() || responder.isMending()) {
            // Acknowledgements go first: a peer must know that its write had arrived before it sees one that follows.
            work += answerAll() + sendBatch();
        }
        return work;
    }

    int answerAll() {
        return receiver.writeAnswers(true);
    }

    void close(String reason) {
        sender.close();
        receiver.close();
        comparer.close(reason);
    }

    /** Each part in turn has the first claim on a batch, so a long copy and fresh changes cannot starve each other. */
    private int sendBatch() {
        if (!outbox.open()) {
            return 0;
        }
        int first = firstPart;
        boolean served = false;
        for (int i = 0; i < PARTS && outbox.hasRoom(); i++) {
            int part = (first + i) % PARTS;
            boolean worked = switch (part) {
                case 0 -> sender.sendFresh();
                case 1 -> sender.sendBacklog();
                case 2 -> comparer.mend();
                default -> responder.mend();
            };
            if (worked && !served) {
                served = true;
                firstPart = part + 1;
            }
        }
        outbox.close();
        context.turns++;
        return 1;
    }

    private int updateState() {
        if (channel.record.state == PeerState.LIVE) {
            return 0;
        }
        if (progress != sender.progress()) {
            progress = sender.progress();
            channel.begin(FrameType.CAUGHT_UP).putByte(progress.ordinal()).end();
        }
        // Digests would send a first copy a second time, but one stuck segment must not keep them from the others.
        if (progress != Sender.Progress.SOME && peerProgress != Sender.Progress.SOME) {
            comparer.startBackground();
        }
        if (progress != Sender.Progress.ALL || peerProgress != Sender.Progress.ALL) {
            return 0;
        }
        channel.enter(PeerState.LIVE);
        return 1;
    }
}
