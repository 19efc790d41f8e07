package io.mirrormap.replication.config;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Paths that hold {@code $hostId}, which stays in place until a host is chosen. */
final class PathTemplates {
    static final String HOST_ID = "$hostId";

    private static final Pattern ANY_HOST_ID =
            Pattern.compile("\\$\\{hostId}|\\$hostId(?!\\p{Alpha})", Pattern.CASE_INSENSITIVE);
    private static final Pattern BARE_VARIABLE = Pattern.compile("\\$(?!hostId(?!\\p{Alpha}))(\\p{Alpha}\\w*)");

    private PathTemplates() {}

    static String canonical(String text) {
        Syntax.requirePlain(text);
        String template = ANY_HOST_ID.matcher(text).replaceAll(Matcher.quoteReplacement(HOST_ID));
        Matcher variable = BARE_VARIABLE.matcher(template);
        if (variable.find()) {
            throw new IllegalArgumentException("holds " + variable.group() + ", which does not expand; write $hostId, "
                    + "or ${" + variable.group(1) + "} for an environment variable");
        }
        if (template.equals("~") || template.startsWith("~/")) {
            throw new IllegalArgumentException("starts with ~, which does not expand; write ${HOME}");
        }
        String steps = Arrays.stream(template.split("/", -1))
                .filter(step -> !step.isEmpty() && !step.equals("."))
                .collect(Collectors.joining("/"));
        if (template.startsWith("/")) {
            return "/" + steps;
        }
        return steps.isEmpty() ? "." : steps;
    }

    static String expand(String template, int hostId) {
        return template.replace(HOST_ID, Integer.toString(hostId));
    }

    static Path absolute(String path) {
        try {
            return Path.of(path).toAbsolutePath();
        } catch (InvalidPathException e) {
            throw new ConfigException(Text.quote(path) + " cannot be a file name here (" + e.getReason()
                    + "); for names beyond ASCII, start Java in a UTF-8 locale such as LC_ALL=C.UTF-8");
        }
    }
}
