package io.mirrormap.audit.queue;

import io.mirrormap.MirrorMapException;
import java.util.List;
import java.util.stream.Collectors;

/** What must be true before a Chronicle class is loaded. This class refers to none. */
public final class ChronicleRuntime {
    private static final List<String> NEEDED = List.of("java.lang", "java.lang.reflect", "sun.nio.ch");
    /** Chronicle works without the last four, but logs warnings. */
    private static final List<String> ADVISED = List.of(
            "java.lang",
            "java.lang.reflect",
            "sun.nio.ch",
            "java.io",
            "java.util",
            "jdk.internal.misc",
            "jdk.internal.ref");

    private ChronicleRuntime() {}

    /**
     * Turns off Chronicle's usage reports and its banner, and checks that it may reach into the JDK.
     *
     * @throws MirrorMapException with the flags that the JVM lacks
     */
    public static void prepare() {
        System.setProperty("chronicle.analytics.disable", "true");
        System.getProperties().putIfAbsent("chronicle.announcer.disable", "true");
        if (!NEEDED.stream().allMatch(ChronicleRuntime::isOpen)) {
            throw new MirrorMapException(
                    "Chronicle, which the audit log and the BytesMarshallable codec use, needs access"
                            + " to the JDK; start Java with: "
                            + ADVISED.stream()
                                    .filter(name -> !isOpen(name))
                                    .map(name -> "--add-opens=java.base/" + name + "=ALL-UNNAMED")
                                    .collect(Collectors.joining(" ")));
        }
    }

    private static boolean isOpen(String name) {
        return Object.class.getModule().isOpen(name, ChronicleRuntime.class.getModule());
    }
}
