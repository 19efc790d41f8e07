package io.mirrormap.codec.shape;

import io.mirrormap.codec.ByteSource;

/** Looks through encoded bytes for fields that a newer record wrote and a shape does not have. */
final class UnknownFields {
    private UnknownFields() {}

    /** Null and zero are all zero bytes, and are what a missing field reads as, so dropping those loses nothing. */
    static boolean present(Shape shape, ByteSource in) {
        if (shape instanceof Shape.RecordOf record) {
            return inRecord(record, in);
        } else if (shape instanceof Shape.ListOf list) {
            return inElements(list.element(), in);
        } else if (shape instanceof Shape.SetOf set) {
            return inElements(set.element(), in);
        } else if (shape instanceof Shape.MapOf map) {
            for (int left = in.readCount(); left > 0; left--) {
                if (inNested(map.key(), in) || inNested(map.value(), in)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean inRecord(Shape.RecordOf record, ByteSource in) {
        int known = Math.min(in.readCount(), record.fields().size());
        for (int i = 0; i < known; i++) {
            Shape.Field field = record.fields().get(i);
            if (field.primitive()) {
                in.skip(((Scalar) field.shape()).primitiveBytes());
            } else if (inNested(field.shape(), in)) {
                return true;
            }
        }
        while (in.remaining() > 0) {
            if (in.readByte() != 0) {
                return true;
            }
        }
        return false;
    }

    private static boolean inElements(Shape element, ByteSource in) {
        for (int left = in.readCount(); left > 0; left--) {
            if (inNested(element, in)) {
                return true;
            }
        }
        return false;
    }

    private static boolean inNested(Shape shape, ByteSource in) {
        int length = in.readCount() - 1;
        if (length < 0) {
            return false;
        }
        int from = in.position();
        in.skip(length);
        int after = in.remaining();
        boolean found = present(shape, in.wrap(in.array(), from, length));
        in.wrap(in.array(), from + length, after);
        return found;
    }
}
