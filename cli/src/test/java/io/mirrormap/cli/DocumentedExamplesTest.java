package io.mirrormap.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles every {@code java} block of the README and the docs as the body of a method. The API packages and the
 * common JDK packages are imported, and a block may start with imports of its own.
 */
class DocumentedExamplesTest {
    private static final Path ROOT = Path.of("..");
    private static final List<String> PACKAGES = List.of(
            "io.mirrormap",
            "io.mirrormap.codec",
            "io.mirrormap.replication",
            "io.mirrormap.replication.config",
            "io.mirrormap.audit",
            "io.mirrormap.partition",
            "java.io",
            "java.math",
            "java.net",
            "java.nio.charset",
            "java.nio.file",
            "java.nio.file.attribute",
            "java.time",
            "java.util",
            "java.util.concurrent",
            "java.util.concurrent.atomic",
            "java.util.function",
            "java.util.stream");

    @TempDir
    Path classes;

    @Test
    void everyJavaBlockInTheDocsCompiles() throws IOException {
        List<Example> examples = new ArrayList<>();
        try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            for (Path page : Stream.concat(Stream.of(ROOT.resolve("README.md")), docs.sorted())
                    .filter(path -> path.toString().endsWith(".md") && Files.exists(path))
                    .toList()) {
                examples.addAll(examples(ROOT.relativize(page).toString(), Files.readAllLines(page)));
            }
        }

        assertThat(examples).isNotEmpty();
        assertThat(errors(examples)).isEmpty();
    }

    @Test
    void brokenBlockIsReportedWithItsPageAndLine() {
        List<String> page = List.of(
                "# Title", "```java", "import java.util.zip.CRC32C;", "new CRC32C();", "int n = \"text\";", "```");

        assertThat(errors(examples("page.md", page))).singleElement().asString().startsWith("page.md:5: ");
    }

    private static List<Example> examples(String page, List<String> lines) {
        List<Example> examples = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).strip().equals("```java")) {
                int start = ++i;
                while (!lines.get(i).strip().equals("```")) {
                    i++;
                }
                examples.add(new Example(page, start, lines.subList(start, i)));
            }
        }
        return examples;
    }

    private List<String> errors(List<Example> examples) {
        DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
        List<String> options = List.of(
                "--release",
                "17",
                "-proc:none",
                "-d",
                classes.toString(),
                "-cp",
                System.getProperty("java.class.path"));
        ToolProvider.getSystemJavaCompiler()
                .getTask(null, null, found, options, null, examples)
                .call();
        return found.getDiagnostics().stream()
                .filter(problem -> problem.getKind() == Diagnostic.Kind.ERROR)
                .map(problem -> (problem.getSource() instanceof Example example
                                ? example.page + ":" + (example.fenceLine + problem.getLineNumber()) + ": "
                                : "")
                        + problem.getMessage(Locale.ROOT))
                .toList();
    }

    private static final class Example extends SimpleJavaFileObject {
        final String page;
        final int fenceLine;
        private final List<String> lines;

        Example(String page, int fenceLine, List<String> lines) {
            super(URI.create("string:///" + className(page, fenceLine) + ".java"), Kind.SOURCE);
            this.page = page;
            this.fenceLine = fenceLine;
            this.lines = lines;
        }

        private static String className(String page, int line) {
            return "Example_" + page.replaceAll("\\W", "_") + "_" + line;
        }

        /** All that is added goes on the block's first line, so that the compiler's line numbers stay the block's. */
        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) {
            String imports = Stream.concat(
                            PACKAGES.stream().filter(Example::exists).map(name -> "import " + name + ".*;"),
                            lines.stream().filter(Example::isImport).map(line -> line.replaceFirst("//.*", "")))
                    .collect(Collectors.joining(" "));
            String body = lines.stream().map(line -> isImport(line) ? "" : line).collect(Collectors.joining("\n"));
            return imports + " class " + className(page, fenceLine) + " { void run() throws Exception { " + body
                    + "\n} }";
        }

        private static boolean isImport(String line) {
            return line.strip().startsWith("import ");
        }

        private static boolean exists(String name) {
            return name.startsWith("java.")
                    || Example.class.getResource("/" + name.replace('.', '/') + "/package-info.class") != null;
        }
    }
}
