package io.mirrormap.partition.history;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Searches, key by key, for an order of the operations that agrees with their results and with real time: Wing and
 * Gong's backtracking, which here skips states that it has been in before.
 */
public final class Linearizability {
    /** A call or a return, in a list by time from which operations are lifted as they are ordered. */
    private static final class Mark {
        Event event;
        long timeNs;
        long token;
        Mark itsReturn;
        Mark previous;
        Mark next;

        void lift() {
            previous.next = next;
            next.previous = previous;
        }

        void putBack() {
            previous.next = this;
            next.previous = this;
        }
    }

    private record Choice(Mark call, long valueBefore) {}

    private record State(long ordered, long value) {}

    private Linearizability() {}

    /** For each key that has no such order, the operation that no order gets past. Keys start absent. */
    public static List<Event> violations(List<Event> history) {
        Map<String, List<Event>> byKey =
                history.stream().collect(Collectors.groupingBy(Event::key, TreeMap::new, Collectors.toList()));
        List<Event> stuck = new ArrayList<>();
        byKey.values().forEach(events -> search(link(events), stuck));
        return stuck;
    }

    private static void search(Mark head, List<Event> stuck) {
        Deque<Choice> choices = new ArrayDeque<>();
        Set<State> seen = new HashSet<>();
        long ordered = 0;
        long value = 0;
        Mark furthest = null;
        for (Mark mark = head.next; mark.timeNs != Event.NEVER; ) {
            if (mark.itsReturn != null) {
                long after = mark.event.apply(value);
                boolean pointless = mark.event.isUnknown() && after == value;
                if (after != Event.IMPOSSIBLE && !pointless && seen.add(new State(ordered ^ mark.token, after))) {
                    choices.push(new Choice(mark, value));
                    ordered ^= mark.token;
                    value = after;
                    mark.lift();
                    mark.itsReturn.lift();
                    mark = head;
                }
            } else {
                furthest = furthest == null || mark.timeNs > furthest.timeNs ? mark : furthest;
                if (choices.isEmpty()) {
                    stuck.add(furthest.event);
                    return;
                }
                Choice undone = choices.pop();
                mark = undone.call;
                ordered ^= mark.token;
                value = undone.valueBefore;
                mark.itsReturn.putBack();
                mark.putBack();
            }
            mark = mark.next;
        }
    }

    private static Mark link(List<Event> events) {
        SplittableRandom random = new SplittableRandom(1);
        List<Mark> marks = new ArrayList<>();
        for (Event event : events) {
            Mark call = mark(event, event.startNs());
            call.token = random.nextLong();
            call.itsReturn = mark(event, event.endNs());
            marks.add(call);
            marks.add(call.itsReturn);
        }
        marks.sort(Comparator.<Mark>comparingLong(mark -> mark.timeNs).thenComparing(mark -> mark.itsReturn == null));
        marks.add(0, mark(null, 0));
        marks.add(mark(null, Event.NEVER));
        for (int i = 1; i < marks.size(); i++) {
            marks.get(i - 1).next = marks.get(i);
            marks.get(i).previous = marks.get(i - 1);
        }
        return marks.get(0);
    }

    private static Mark mark(Event event, long timeNs) {
        Mark mark = new Mark();
        mark.event = event;
        mark.timeNs = timeNs;
        return mark;
    }
}
