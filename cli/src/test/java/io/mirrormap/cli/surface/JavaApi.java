package io.mirrormap.cli.surface;

import static java.util.stream.Collectors.joining;

import io.mirrormap.EntryVisitor;
import io.mirrormap.MapListener;
import io.mirrormap.MirrorMap;
import io.mirrormap.audit.AuditReader;
import io.mirrormap.codec.Codec;
import io.mirrormap.partition.PartitionedCluster;
import io.mirrormap.replication.ClusterNode;
import io.mirrormap.replication.config.ClusterConfig;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The public types of the API packages, with their supertypes and members. */
final class JavaApi {
    private static final List<Class<?>> ONE_OF_EACH_PACKAGE = List.of(
            MirrorMap.class,
            Codec.class,
            ClusterNode.class,
            ClusterConfig.class,
            AuditReader.class,
            PartitionedCluster.class);

    /** A new abstract method in one of these would break the programs that implement it. */
    private static final Set<Class<?>> IMPLEMENTED_BY_USERS =
            Set.of(Codec.class, MapListener.class, EntryVisitor.class);

    private JavaApi() {}

    static List<String> facts() throws IOException, URISyntaxException, ClassNotFoundException {
        List<String> facts = new ArrayList<>();
        for (Class<?> anchor : ONE_OF_EACH_PACKAGE) {
            for (String name : classNamesBeside(anchor)) {
                Class<?> type = Class.forName(name, false, anchor.getClassLoader());
                if (isPublic(type)) {
                    describe(type).forEach(fact -> facts.add(name + ": " + withShortNames(fact)));
                }
            }
        }
        return facts;
    }

    private static List<String> classNamesBeside(Class<?> anchor) throws IOException, URISyntaxException {
        Path source = Path.of(
                anchor.getProtectionDomain().getCodeSource().getLocation().toURI());
        String folder = anchor.getPackageName().replace('.', '/');
        try (FileSystem jar = Files.isDirectory(source) ? null : FileSystems.newFileSystem(source);
                Stream<Path> files = Files.list(jar == null ? source.resolve(folder) : jar.getPath(folder))) {
            return files.map(file -> file.getFileName().toString())
                    .filter(file -> file.endsWith(".class"))
                    .map(file -> anchor.getPackageName() + "." + file.replace(".class", ""))
                    .toList();
        }
    }

    private static boolean isPublic(Class<?> type) {
        return type == null || (Modifier.isPublic(type.getModifiers()) && isPublic(type.getEnclosingClass()));
    }

    private static List<String> describe(Class<?> type) {
        List<String> facts = new ArrayList<>();
        facts.add(kind(type) + typeParameters(type.getTypeParameters()));
        if (type.getSuperclass() != null && isPublic(type.getSuperclass()) && isOwnChoice(type.getSuperclass())) {
            facts.add("is a " + type.getGenericSuperclass().getTypeName());
        }
        Stream.of(type.getGenericInterfaces()).forEach(parent -> facts.add("is a " + parent.getTypeName()));
        Stream.of(type.getDeclaredFields())
                .filter(JavaApi::isVisible)
                .forEach(field -> facts.add(
                        field.getName() + " -> " + field.getGenericType().getTypeName() + modifiers(field)));
        Stream.<Executable[]>of(type.getDeclaredConstructors(), type.getDeclaredMethods())
                .flatMap(Arrays::stream)
                .filter(JavaApi::isVisible)
                .forEach(executable -> facts.add(signature(executable)));
        if (IMPLEMENTED_BY_USERS.contains(type)) {
            facts.add("users implement "
                    + Stream.of(type.getMethods())
                            .filter(method -> Modifier.isAbstract(method.getModifiers()))
                            .map(JavaApi::signature)
                            .sorted()
                            .collect(joining("; ")));
        }
        return facts;
    }

    private static boolean isOwnChoice(Class<?> parent) {
        return parent != Object.class && parent != Enum.class && parent != Record.class;
    }

    private static String kind(Class<?> type) {
        if (type.isRecord()) {
            return Stream.of(type.getRecordComponents())
                    .map(RecordComponent::getName)
                    .collect(joining(", ", "record(", ")"));
        }
        if (type.isEnum()) {
            return "enum";
        }
        if (type.isInterface()) {
            return type.isSealed() ? "sealed interface" : "interface";
        }
        return (Modifier.toString(type.getModifiers() & (Modifier.FINAL | Modifier.ABSTRACT)) + " class").strip();
    }

    private static boolean isVisible(Member member) {
        return !member.isSynthetic() && (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
    }

    private static String signature(Executable executable) {
        String parameters = names(executable.getGenericParameterTypes(), ", ");
        String thrown = names(executable.getGenericExceptionTypes(), ", ");
        return (executable instanceof Method ? executable.getName() : "new")
                + typeParameters(executable.getTypeParameters())
                + "(" + (executable.isVarArgs() ? parameters.replaceFirst("\\[]$", "...") : parameters) + ")"
                + (executable instanceof Method method
                        ? " -> " + method.getGenericReturnType().getTypeName()
                        : "")
                + (thrown.isEmpty() ? "" : " throws " + thrown)
                + modifiers(executable);
    }

    private static String modifiers(Member member) {
        String words = Modifier.toString(member.getModifiers() & (Modifier.STATIC | Modifier.PROTECTED));
        return words.isEmpty() ? "" : ", " + words;
    }

    private static String typeParameters(TypeVariable<?>[] variables) {
        return variables.length == 0
                ? ""
                : Stream.of(variables)
                        .map(variable -> variable + " extends " + names(variable.getBounds(), " & "))
                        .collect(joining(", ", "<", ">"))
                        .replace(" extends java.lang.Object", "");
    }

    private static String names(Type[] types, String separator) {
        return Stream.of(types).map(Type::getTypeName).collect(joining(separator));
    }

    /** Only types of the JDK and of the API lose their package, so any other type stands out in a listing. */
    private static String withShortNames(String fact) {
        String apiPackages =
                ONE_OF_EACH_PACKAGE.stream().map(Class::getPackageName).collect(joining("|"));
        return fact.replaceAll("\\b(java(\\.[a-z]+)+|" + apiPackages + ")\\.(?=[A-Z])", "");
    }
}
