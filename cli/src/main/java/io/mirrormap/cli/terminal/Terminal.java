package io.mirrormap.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.output.ProxyOutputStream;
import org.jspecify.annotations.Nullable;

/** A command's three streams. Results go to {@link #out()}; errors, remarks and progress go to {@link #err()}. */
public final class Terminal {
    private static final int BUFFER_BYTES = 64 * 1024;

    private final InputStream in;
    private final OutputStream outBytes;
    private final PrintWriter out;
    private final PrintWriter err;
    private final boolean outIsScreen;
    private final boolean errIsScreen;
    private volatile @Nullable IOException outFailure;

    /** Makes a terminal over any streams; {@code screen} says whether a person watches them. */
    public Terminal(InputStream in, OutputStream out, OutputStream err, boolean screen) {
        this(in, out, err, screen, screen);
    }

    private Terminal(InputStream in, OutputStream out, OutputStream err, boolean outIsScreen, boolean errIsScreen) {
        this.in = in;
        this.outBytes = out;
        this.out = new PrintWriter(new OutputStreamWriter(new Watched(out), UTF_8), true);
        this.err = new PrintWriter(new OutputStreamWriter(err, UTF_8), true);
        this.outIsScreen = outIsScreen;
        this.errIsScreen = errIsScreen;
    }

    /** This process's streams. They bypass {@code System.out}, which hides write errors such as a full disk. */
    public static Terminal ofProcess() {
        return new Terminal(
                System.in,
                new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), BUFFER_BYTES),
                new FileOutputStream(FileDescriptor.err),
                isScreen(1),
                isScreen(2));
    }

    private static boolean isScreen(int descriptor) {
        if ("dumb".equals(System.getenv("TERM"))) {
            return false;
        }
        // Console knows only standard input and output together, and `dump > file` should still show progress.
        try {
            String target = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
            return target.startsWith("/dev/pts/") || target.startsWith("/dev/tty");
        } catch (IOException | UnsupportedOperationException noProcFileSystem) {
            return hasConsole();
        }
    }

    @SuppressWarnings("SystemConsoleNull") // isTerminal, which exists from Java 22, is asked below
    private static boolean hasConsole() {
        Console console = System.console();
        try {
            return console != null
                    && (boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException beforeJava22) {
            return true;
        }
    }

    /** Standard input. */
    public InputStream in() {
        return in;
    }

    /** Standard output as UTF-8 text, flushed at each {@code println}. */
    public PrintWriter out() {
        return out;
    }

    /** Standard output for bulk data. Unlike {@link #out()} it reports write errors; the caller flushes it. */
    public OutputStream outBytes() {
        return outBytes;
    }

    /** Flushes {@link #out()}, and throws what it has swallowed, if anything. */
    public void finishOut() throws IOException {
        out.flush();
        IOException failure = outFailure;
        if (failure != null) {
            throw failure;
        }
    }

    /** Standard error as UTF-8 text. */
    public PrintWriter err() {
        return err;
    }

    /** Whether standard output is a screen, and not a file or a pipe. */
    public boolean isScreen() {
        return outIsScreen;
    }

    /** Starts a progress line on standard error, shown only on a screen. A {@code total} of 0 means unknown. */
    public Progress progress(String label, long total) {
        return new Progress(errIsScreen ? err : null, label, total, System::nanoTime);
    }

    private final class Watched extends ProxyOutputStream {
        Watched(OutputStream target) {
            super(target);
        }

        @Override
        protected void handleIOException(IOException e) throws IOException {
            outFailure = e;
            throw e;
        }
    }
}
