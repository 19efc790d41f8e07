package io.mirrormap.cli.node;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.CountDownLatch;

/** The ways in which a node is asked to stop. */
final class StopRequest {
    private final CountDownLatch requested = new CountDownLatch(1);

    /**
     * Takes over SIGTERM and SIGINT. A shutdown hook would not do: it runs beside the hooks of Chronicle and Ratis,
     * which close what the node still needs for draining, and the exit code would be 143. {@code sun.misc.Signal} is
     * in the supported module {@code jdk.unsupported}, which {@code javac --release} hides; hence the reflection.
     */
    void onSignal() {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
            Object handler = MethodHandleProxies.asInterfaceInstance(
                    handlerType,
                    MethodHandles.dropArguments(
                            MethodHandles.lookup().bind(requested, "countDown", MethodType.methodType(void.class)),
                            0,
                            signal));
            for (String name : List.of("TERM", "INT")) {
                signal.getMethod("handle", signal, handlerType)
                        .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
            }
        } catch (ReflectiveOperationException e) {
            System.getLogger(StopRequest.class.getName())
                    .log(
                            System.Logger.Level.WARNING,
                            "this JVM does not pass signals on (-Xrs, or no jdk.unsupported module), so SIGTERM will"
                                    + " stop the node without draining; peers catch up at its next start");
        }
    }

    void onEndOf(InputStream input) {
        Thread reader = new Thread(
                () -> {
                    try {
                        input.transferTo(OutputStream.nullOutputStream());
                    } catch (IOException broken) {
                        // A broken input has ended too.
                    }
                    requested.countDown();
                },
                "mirrormap-input");
        reader.setDaemon(true);
        reader.start();
    }

    void await() throws InterruptedException {
        requested.await();
    }
}
