package io.mirrormap.codec.shape;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Compares two shapes under the one change that is allowed: records and enums may grow at the end, at any depth. */
final class Evolution {
    private @Nullable String onlyStored;
    private @Nullable String onlyOffered;

    private Evolution() {}

    /**
     * Says whether the offered shape is the stored one with more at the end.
     *
     * @throws IllegalArgumentException if neither shape is the other or grew from it
     */
    static boolean grew(Shape stored, Shape offered) {
        Evolution evolution = new Evolution();
        evolution.compare("", stored, offered);
        if (evolution.onlyStored != null && evolution.onlyOffered != null) {
            throw refusal("only the stored shape has " + evolution.onlyStored + ", and only the offered one has "
                    + evolution.onlyOffered);
        }
        return evolution.onlyOffered != null;
    }

    private void compare(String path, Shape stored, Shape offered) {
        if (stored instanceof Shape.RecordOf a && offered instanceof Shape.RecordOf b) {
            compareFields(path, a.fields(), b.fields());
        } else if (stored instanceof Shape.EnumOf a && offered instanceof Shape.EnumOf b) {
            compareNames("constant", path, a.constants(), b.constants());
        } else if (stored instanceof Shape.ListOf a && offered instanceof Shape.ListOf b) {
            compare(path + "[]", a.element(), b.element());
        } else if (stored instanceof Shape.SetOf a && offered instanceof Shape.SetOf b) {
            compare(path + "[]", a.element(), b.element());
        } else if (stored instanceof Shape.MapOf a && offered instanceof Shape.MapOf b) {
            compare(path + "[key]", a.key(), b.key());
            compare(path + "[value]", a.value(), b.value());
        } else if (!stored.equals(offered)) {
            throw difference(path.isEmpty() ? "the type" : "the type of " + path, stored.text(), offered.text());
        }
    }

    private void compareFields(String path, List<Shape.Field> stored, List<Shape.Field> offered) {
        compareNames(
                "field",
                path,
                stored.stream().map(Shape.Field::name).toList(),
                offered.stream().map(Shape.Field::name).toList());
        for (int i = 0; i < Math.min(stored.size(), offered.size()); i++) {
            Shape.Field a = stored.get(i);
            Shape.Field b = offered.get(i);
            String field = path.isEmpty() ? a.name() : path + "." + a.name();
            compare(field, a.shape(), b.shape());
            if (a.primitive() != b.primitive()) {
                throw difference("the type of " + field, nullability(a), nullability(b));
            }
        }
    }

    private void compareNames(String kind, String path, List<String> stored, List<String> offered) {
        String place = path.isEmpty() ? "" : " of " + path;
        int common = Math.min(stored.size(), offered.size());
        for (int i = 0; i < common; i++) {
            if (!stored.get(i).equals(offered.get(i))) {
                throw difference(kind + " " + (i + 1) + place, stored.get(i), offered.get(i));
            }
        }
        if (stored.size() > common) {
            onlyStored = Shapes.excerpt(kind + " " + stored.get(common) + place);
        } else if (offered.size() > common) {
            onlyOffered = Shapes.excerpt(kind + " " + offered.get(common) + place);
        }
    }

    private static String nullability(Shape.Field field) {
        return (field.primitive() ? "primitive " : "nullable ") + field.shape().text();
    }

    private static IllegalArgumentException difference(String what, String stored, String offered) {
        return refusal(Shapes.excerpt(what) + " is stored as " + Shapes.excerpt(stored) + " but offered as "
                + Shapes.excerpt(offered));
    }

    private static IllegalArgumentException refusal(String difference) {
        return new IllegalArgumentException(difference
                + "; a type may only gain fields or enum constants at its end, so use the stored type"
                + " or copy the entries to a new map");
    }
}
