package io.mirrormap.cli.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.mirrormap.cli.json.Json;
import io.mirrormap.cli.terminal.CommandException;
import io.mirrormap.cli.terminal.Failures;
import io.mirrormap.cli.terminal.Text;
import io.mirrormap.replication.ClusterNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A node's read-only HTTP endpoints. They run on threads of their own, and never on the replicator's. */
public final class StatusServer implements AutoCloseable {
    private static final Pattern ADDRESS = Pattern.compile("(?:(\\[[^]]+]|[^:/\\s]*):)?([0-9]{1,5})");
    private static final int MAX_PORT = 65_535;
    private static final int THREADS = 4;
    private static final String TEXT = "text/plain; charset=utf-8";
    private static final String JSON = "application/json";
    private static final String PROMETHEUS = "text/plain; version=0.0.4; charset=utf-8";

    private final HttpServer server;
    private final String host;
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS, task -> {
        Thread thread = new Thread(task, "mirrormap-http");
        thread.setDaemon(true);
        return thread;
    });
    private volatile Map<String, Supplier<Response>> routes = Map.of();
    private volatile String phase = "starting";

    private record Response(int code, String type, String body) {}

    private StatusServer(HttpServer server, String host) {
        this.server = server;
        this.host = host;
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    /** Listens on {@code host:port}, or on a port of 127.0.0.1, and answers 503 until {@link #serve}. */
    public static StatusServer bind(String address) {
        Matcher parts = ADDRESS.matcher(address);
        if (!parts.matches() || Integer.parseInt(parts.group(2)) > MAX_PORT) {
            throw new CommandException(
                    "--http " + Text.quoted(address) + " is not an address; write it as 127.0.0.1:8080 or [::1]:8080");
        }
        String host = parts.group(1) == null || parts.group(1).isEmpty() ? "127.0.0.1" : parts.group(1);
        // The JDK's server waits for ever by default, so a few stalled clients would silence /health.
        System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "5");
        System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "30");
        System.getProperties().putIfAbsent("jdk.httpserver.maxConnections", "256");
        try {
            return new StatusServer(
                    HttpServer.create(new InetSocketAddress(host, Integer.parseInt(parts.group(2))), 0), host);
        } catch (IOException e) {
            throw new CommandException(
                    "cannot serve HTTP on " + host + ":" + parts.group(2) + " (" + e.getMessage()
                            + "); give --http another address",
                    e);
        }
    }

    /** Starts to answer for this node. */
    public void serve(ClusterNode node) {
        NodeMetrics metrics = new NodeMetrics(node);
        routes = Map.of(
                "/",
                asset("index.html", "text/html"),
                "/status.js",
                asset("status.js", "text/javascript"),
                "/status.css",
                asset("status.css", "text/css"),
                "/status.json",
                () -> new Response(200, JSON, Json.text(new StatusJson(node))),
                "/metrics",
                () -> new Response(200, PROMETHEUS, metrics.scrape()),
                "/health",
                () -> health(node.status().problems()));
    }

    /** Answers 503 from now on, while the node drains. */
    public void stopping() {
        phase = "stopping";
        routes = Map.of();
    }

    /** Where the status page is. */
    public String url() {
        return "http://" + host + ":" + server.getAddress().getPort() + "/";
    }

    private static Response health(List<String> problems) {
        String body = Json.text(json -> {
            json.writeStartObject();
            json.writeStringField("status", problems.isEmpty() ? "UP" : "DOWN");
            StatusJson.writeProblems(json, problems);
            json.writeEndObject();
        });
        return new Response(problems.isEmpty() ? 200 : 503, JSON, body + "\n");
    }

    private static Supplier<Response> asset(String name, String type) {
        try (InputStream in = requireNonNull(StatusServer.class.getResourceAsStream(name), name)) {
            Response response = new Response(200, type + "; charset=utf-8", new String(in.readAllBytes(), UTF_8));
            return () -> response;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Response response = respond(
                    exchange.getRequestMethod(), exchange.getRequestURI().getPath());
            var headers = exchange.getResponseHeaders();
            headers.set("Content-Type", response.type());
            headers.set("Allow", "GET, HEAD");
            headers.set("Cache-Control", "no-store");
            headers.set("X-Content-Type-Options", "nosniff");
            headers.set("Content-Security-Policy", "default-src 'self'; img-src data:");
            if (exchange.getRequestMethod().equals("HEAD")) {
                exchange.sendResponseHeaders(response.code(), -1);
            } else {
                byte[] body = response.body().getBytes(UTF_8);
                exchange.sendResponseHeaders(response.code(), body.length);
                exchange.getResponseBody().write(body);
            }
        }
    }

    private Response respond(String method, String path) {
        if (!method.equals("GET") && !method.equals("HEAD")) {
            return new Response(405, TEXT, "This server is read-only.\n");
        }
        Map<String, Supplier<Response>> current = routes;
        if (current.isEmpty()) {
            return health(List.of("the node is " + phase));
        }
        Supplier<Response> route = current.get(path);
        if (route == null) {
            return new Response(404, TEXT, "Not found. Try /, /metrics, /health or /status.json.\n");
        }
        try {
            return route.get();
        } catch (RuntimeException e) {
            return health(List.of(Failures.describe(e)));
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
