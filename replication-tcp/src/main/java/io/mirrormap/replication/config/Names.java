package io.mirrormap.replication.config;

import java.util.function.UnaryOperator;

/** The rules for the names of hosts and maps. */
final class Names {
    private static final Key<String> HOST = new Key<>("the host name", Syntax.NAME, null);
    private static final Key<String> MAP = new Key<>("the map name", Syntax.NAME, null);

    private Names() {}

    static String ofHost(String name) {
        return HOST.parse(name);
    }

    static String ofMap(String name) {
        if (name.contains("/") || name.contains("\\") || name.equals(".") || name.equals("..")) {
            throw new IllegalArgumentException("the map name " + Text.quote(name) + " is a path and could leave its "
                    + "folder; use a plain name, and choose the folder with mapFileDataDirectory");
        }
        return MAP.parse(name);
    }

    static String ofHostInCode(String name) {
        return inCode(Names::ofHost, name);
    }

    static String ofMapInCode(String name) {
        return inCode(Names::ofMap, name);
    }

    private static String inCode(UnaryOperator<String> rule, String name) {
        try {
            return rule.apply(name);
        } catch (IllegalArgumentException e) {
            throw new ConfigException(String.valueOf(e.getMessage()));
        }
    }
}
