package io.mirrormap.store;

/** Thrown under a segment's lock, before anything is committed, at bytes that no writer can have left. */
final class DamageFound extends RuntimeException {
    private static final long serialVersionUID = 1L;

    DamageFound(String what, long address) {
        super(what + " at " + address + " is damaged");
    }
}
