package io.mirrormap.cli.map;

import io.mirrormap.MirrorMap;
import io.mirrormap.MirrorMapBuilder;
import java.nio.file.Path;

/** A map file on this host. */
record FileTarget(Path file) implements Target {
    @Override
    public Types types(Access access) {
        return access == Access.CREATE ? MapFiles.typesIfAny(file) : MapFiles.typesOf(file);
    }

    @Override
    public MirrorMap<Object, Object> open(Types types, Access access) {
        MirrorMapBuilder<Object, Object> builder =
                MirrorMap.builder(types.key().codec(), types.value().codec()).checkedReads(true);
        return (access == Access.READ ? builder.readOnly() : builder).open(file);
    }
}
