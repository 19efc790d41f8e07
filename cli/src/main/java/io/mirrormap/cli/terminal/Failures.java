package io.mirrormap.cli.terminal;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Puts any exception into words. */
public final class Failures {
    private Failures() {}

    /** What went wrong, without a class name where the exception has more to say. */
    public static String describe(Throwable failure) {
        Throwable cause = failure.getCause();
        if (cause != null && isWrapper(failure, cause)) {
            return describe(cause);
        }
        String message = failure.getMessage();
        if (failure instanceof NoSuchFileException) {
            return message + ": no such file or folder";
        }
        if (failure instanceof AccessDeniedException) {
            return message + ": permission denied";
        }
        if (failure instanceof FileAlreadyExistsException) {
            return message + ": already exists";
        }
        if (failure instanceof OutOfMemoryError) {
            return "out of memory (" + message + "); give the JVM more with -Xmx, through JAVA_OPTS for bin/mirrormap";
        }
        if (message == null || failure instanceof NullPointerException || failure instanceof Error) {
            return "unexpected " + failure + "; set MIRRORMAP_DEBUG=1 to see where";
        }
        return message;
    }

    /** Whether the reader of our output has gone, as when it is piped into {@code head}. */
    public static boolean isBrokenPipe(Throwable failure) {
        return describe(failure).equals("Broken pipe");
    }

    private static boolean isWrapper(Throwable failure, Throwable cause) {
        return failure instanceof CompletionException
                || failure instanceof ExecutionException
                || (failure instanceof UncheckedIOException && cause.toString().equals(failure.getMessage()));
    }
}
