package io.mirrormap.benchmarks.harness;

import java.io.File;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The one set of flags that every product is measured under. */
public final class Jvms {
    /** Put before the class path of a job with the parameter value {@code AUDITED}; see {@link #classPath}. */
    private static final String AUDIT_JAR = System.getProperty("mirrormap.jar", "");

    private static final List<String> PACKAGES_FOR_PEERS = List.of(
            "java.base/java.io",
            "java.base/java.lang",
            "java.base/java.lang.reflect",
            "java.base/java.nio",
            "java.base/java.util",
            "java.base/jdk.internal.misc",
            "java.base/jdk.internal.ref",
            "java.base/sun.nio.ch",
            "java.management/sun.management",
            "jdk.management/com.sun.management.internal",
            "jdk.compiler/com.sun.tools.javac.file",
            "jdk.unsupported/sun.misc");

    /**
     * With few cores, busy threads starve the compiler, and a product with much code would be measured half compiled.
     * So Java threads run at a lower priority than the compiler's.
     */
    static final List<String> COMPILER_FIRST =
            List.of("-XX:ThreadPriorityPolicy=1", "-XX:JavaPriority5_To_OSPriority=15", "-XX:CICompilerCount=3");

    private static final int GARBAGE_BYTES = 1 << 16;

    /** Keeps the compiler from dropping the allocations of {@link #useUpYoungGeneration}. */
    @SuppressWarnings("unused")
    private static volatile Object garbage = new Object();

    private Jvms() {}

    static List<String> flags() {
        List<String> flags = new ArrayList<>(List.of(
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:+UseParallelGC",
                "-XX:+UseTransparentHugePages",
                "-Xms3g",
                "-Xmx6g",
                "-Xmn512m",
                "--enable-native-access=ALL-UNNAMED",
                "-Djava.net.preferIPv4Stack=true",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "-Dchronicle.analytics.disable=true",
                "-Dchronicle.announcer.disable=true",
                "-Ddisable.single.threaded.check=true",
                "-Djvm.resource.tracing=false",
                "-Dlmdbjava.disable.checks=true"));
        PACKAGES_FOR_PEERS.forEach(name -> flags.add("--add-opens=" + name + "=ALL-UNNAMED"));
        return flags;
    }

    /** Chronicle Queue needs newer Chronicle libraries than Chronicle Map brings, so only its own job sees them. */
    static String classPath(Job job) {
        String own = System.getProperty("java.class.path");
        return job.parameters().containsValue("AUDITED") ? AUDIT_JAR + File.pathSeparator + own : own;
    }

    /**
     * Allocates until the first collection. The first use of a page of the heap costs a fault, which a product that
     * allocates would otherwise pay in its timed rounds, and never in a long run.
     */
    public static void useUpYoungGeneration() {
        WeakReference<Object> collected = new WeakReference<>(new Object());
        while (collected.get() != null) {
            garbage = new byte[GARBAGE_BYTES];
        }
    }

    /** The path of one of this JDK's commands. */
    public static String tool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    /** Starts a second process for a trial, which ends with the trial at the latest. */
    public static Process startSibling(Class<?> main, String... arguments) throws IOException {
        return new ProcessBuilder(command(List.of(), System.getProperty("java.class.path"), main, List.of(arguments)))
                .redirectOutput(ProcessBuilder.Redirect.INHERIT)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    static List<String> command(List<String> moreFlags, String classPath, Class<?> main, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(tool("java")));
        command.addAll(flags());
        command.addAll(moreFlags);
        command.addAll(List.of("-cp", classPath, main.getName()));
        command.addAll(arguments);
        return command;
    }
}
