package io.mirrormap.partition.request;

import io.mirrormap.MirrorMapException;
import io.mirrormap.partition.link.Commands;
import io.mirrormap.partition.table.Command;
import io.mirrormap.partition.table.MapOwners;
import io.mirrormap.partition.table.Rules;
import io.mirrormap.replication.spi.ConfiguredShapes;

/** A map as used with one pair of codecs. No request leaves until the table's shapes cover those of the codecs. */
final class Binding {
    private final Route route;
    private final String keyShape;
    private final String valueShape;
    private volatile boolean agreed;
    private long nextProposalNs;

    Binding(Route route, String keyShape, String valueShape) {
        this.route = route;
        this.keyShape = keyShape;
        this.valueShape = valueShape;
        requireConfigured("keyClass", ConfiguredShapes.ofKeys(route.config()), keyShape);
        requireConfigured("valueClass", ConfiguredShapes.ofValues(route.config()), valueShape);
        Route.View view = route.view();
        if (view != null) {
            check(view.map());
        }
    }

    Route route() {
        return route;
    }

    boolean isAgreed() {
        return agreed;
    }

    /** Whether requests may go; if not, asks for the shapes to be committed. Replicator thread only. */
    boolean agree(MapOwners map, Commands commands, long nowNs) {
        if (!agreed && !check(map) && nowNs >= nextProposalNs) {
            nextProposalNs = nowNs + Commands.RESEND_NS;
            commands.send(new Command.AgreeShapes(map.name(), keyShape, valueShape));
        }
        return agreed;
    }

    private void requireConfigured(String key, String configured, String offered) {
        if (!configured.isEmpty() && !configured.equals(offered)) {
            throw new MirrorMapException("map \"" + route.config().name() + "\" holds other types: its " + key
                    + " stands for " + configured + ", not " + offered + "; use that type, or change the config");
        }
    }

    private boolean check(MapOwners map) {
        try {
            agreed = Rules.withShapes(map, keyShape, valueShape).equals(map);
            return agreed;
        } catch (IllegalArgumentException e) {
            throw new MirrorMapException(
                    "map \"" + map.name() + "\" holds other types: " + e.getMessage()
                            + "; use the types that it was first used with",
                    e);
        }
    }
}
