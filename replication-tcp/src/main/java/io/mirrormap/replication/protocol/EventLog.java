package io.mirrormap.replication.protocol;

import java.lang.System.Logger.Level;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The engine's log. Each topic is heard at most once a minute, so that no peer can flood it. */
final class EventLog {
    private static final System.Logger LOG = System.getLogger("io.mirrormap.replication");
    private static final long QUIET_NS = TimeUnit.MINUTES.toNanos(1);
    private static final int MAX_TOPICS = 2048;
    private static final int MAX_TEXT_CHARS = 1000;

    private final Map<String, Long> lastHeardNs = new HashMap<>();
    private final Environment environment;
    private final String prefix;

    EventLog(Environment environment, int hostId) {
        this.environment = environment;
        this.prefix = hostId == 0 ? "client: " : "host " + hostId + ": ";
    }

    /** Logs a message. The topic must not hold text from the other side, which could vary it without end. */
    void log(Level level, String topic, String message) {
        if (LOG.isLoggable(level) && admit(topic)) {
            LOG.log(level, prefix + printable(message));
        }
    }

    void error(String topic, String message, Throwable cause) {
        if (admit(topic)) {
            LOG.log(Level.ERROR, prefix + printable(message), cause);
        }
    }

    /** Cuts a text to a sane length and escapes what a terminal would act on. */
    static String printable(String text) {
        StringBuilder result = new StringBuilder();
        text.chars().limit(MAX_TEXT_CHARS).forEach(c -> {
            int kind = Character.getType(c);
            boolean acts = kind == Character.CONTROL
                    || kind == Character.FORMAT
                    || kind == Character.LINE_SEPARATOR
                    || kind == Character.PARAGRAPH_SEPARATOR;
            result.append(acts ? String.format(Locale.ROOT, "\\u%04x", c) : String.valueOf((char) c));
        });
        return result.toString();
    }

    private boolean admit(String topic) {
        long nowNs = environment.nanoTime();
        if (lastHeardNs.size() >= MAX_TOPICS) {
            lastHeardNs.values().removeIf(heardNs -> nowNs - heardNs >= QUIET_NS);
        }
        Long heardNs = lastHeardNs.get(topic);
        if (heardNs == null ? lastHeardNs.size() >= MAX_TOPICS : nowNs - heardNs < QUIET_NS) {
            return false;
        }
        lastHeardNs.put(topic, nowNs);
        return true;
    }
}
