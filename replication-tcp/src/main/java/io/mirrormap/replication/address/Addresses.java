package io.mirrormap.replication.address;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads {@code host:port}, {@code [IPv6]:port} and aliases, which are names that stand for one of those two. */
public final class Addresses {
    private static final Pattern ALIAS = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.-]*");
    private static final Pattern HOST_AND_PORT = Pattern.compile(
            "(?:tcp://)?(\\[[\\p{XDigit}:.]+(?:%[\\w.-]+)?]|[\\p{L}\\p{N}_.-]+):(\\d{1,9})/?",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern LITERAL = Pattern.compile("(((25[0-5]|2[0-4]\\d|1?\\d?\\d)[.:]){4}|\\[.*]:)\\d+");
    private static final int MAX_PORT = 65_535;
    private static final int IPV6_GROUPS = 8;

    private Addresses() {}

    /**
     * Gives the one spelling of an address or alias, without looking any name up.
     *
     * @throws IllegalArgumentException if the text is neither
     */
    public static String canonical(String uri) {
        if (isAlias(uri)) {
            return uri;
        }
        InetSocketAddress address = parse(uri);
        return format(address.getHostString(), address.getPort());
    }

    /**
     * Looks an alias up as a system property, then as an environment variable, and then looks the host name up. Blocks.
     *
     * @throws UnknownHostException saying which step failed
     */
    public static InetSocketAddress resolve(String uri) throws UnknownHostException {
        String target = uri;
        if (isAlias(uri)) {
            target = System.getProperty(uri, System.getenv(uri));
            if (target == null) {
                throw new UnknownHostException("the alias \"" + uri + "\" is not defined; set the system property or "
                        + "environment variable " + uri + " to host:port, or add a port if it is a host name");
            }
        }
        InetSocketAddress address;
        try {
            address = parse(target.strip());
        } catch (IllegalArgumentException e) {
            throw new UnknownHostException("\"" + uri + "\" stands for \"" + target + "\", which " + e.getMessage());
        }
        return new InetSocketAddress(InetAddress.getByName(address.getHostString()), address.getPort());
    }

    /** Whether {@link #resolve} answers at once, because the address is a number and not a name. */
    public static boolean isLiteral(String uri) {
        return LITERAL.matcher(uri).matches();
    }

    /** Spells an address as a cluster file would. */
    public static String format(InetSocketAddress address) {
        return format(address.getHostString(), address.getPort());
    }

    private static String format(String host, int port) {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    private static boolean isAlias(String uri) {
        return ALIAS.matcher(uri).matches();
    }

    private static InetSocketAddress parse(String uri) {
        Matcher matcher = HOST_AND_PORT.matcher(uri);
        if (!matcher.matches()) {
            throw new IllegalArgumentException("is not an address; write host:port, or [::1]:port for IPv6");
        }
        int port = Integer.parseInt(matcher.group(2));
        if (port < 1 || port > MAX_PORT) {
            throw new IllegalArgumentException("has port " + port + "; use one from 1 to " + MAX_PORT);
        }
        String host = matcher.group(1);
        return InetSocketAddress.createUnresolved(
                host.startsWith("[") ? shortestIpv6(host) : host.toLowerCase(Locale.ROOT), port);
    }

    private static String shortestIpv6(String bracketed) {
        int end = bracketed.contains("%") ? bracketed.indexOf('%') : bracketed.length() - 1;
        InetAddress address;
        try {
            // The brackets make this a literal, so no name service is asked.
            address = InetAddress.getByName(bracketed.substring(0, end) + "]");
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException("is not an IPv6 address; write it like [2001:db8::1]:7101", e);
        }
        if (!(address instanceof Inet6Address)) {
            return address.getHostAddress();
        }
        String scope = bracketed.substring(end, bracketed.length() - 1);
        String groups = ":" + address.getHostAddress() + ":";
        for (int zeros = IPV6_GROUPS; zeros > 1; zeros--) {
            String run = ":0".repeat(zeros) + ":";
            int at = groups.indexOf(run);
            if (at >= 0) {
                String before = at == 0 ? "" : groups.substring(1, at);
                String after = groups.substring(Math.min(at + run.length(), groups.length() - 1), groups.length() - 1);
                return before + "::" + after + scope;
            }
        }
        return address.getHostAddress() + scope;
    }
}
