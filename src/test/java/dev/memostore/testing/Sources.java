package dev.memostore.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.code.classfile.Rebuilds;
import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Java sources that a test compiles, edits, packs and loads. Immutable.
 *
 * <pre>{@code
 * Sources job = Sources.of("public class Job { ... }");
 * job.compileTo(classes);
 * job.edit("n + 1", "n + 2").compileTo(classes);
 * }</pre>
 */
public final class Sources {
  private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
  private static final Pattern TYPE_NAME =
      Pattern.compile("(?m)^public (?:\\w+ )*?(?:class|interface|enum|record|@interface) (\\w+)");

  /** Shared, because opening the class path takes longer than compiling. */
  private static final StandardJavaFileManager FILES =
      JAVAC.getStandardFileManager(null, null, UTF_8);

  private final List<String> texts;
  private final List<String> options;
  private final List<Path> classPath;

  private Sources(List<String> texts, List<String> options, List<Path> classPath) {
    this.texts = texts;
    this.options = options;
    this.classPath = classPath;
  }

  /** One text per file. Each is named for the public type that starts one of its lines. */
  public static Sources of(String... texts) {
    return new Sources(List.of(texts), List.of(), List.of());
  }

  /** Replaces text, which must be there. */
  public Sources edit(String from, String to) {
    assertThat(String.join("\n", texts)).contains(from);
    return new Sources(
        texts.stream().map(text -> text.replace(from, to)).toList(), options, classPath);
  }

  /** With these options for javac, such as {@code -g}. */
  public Sources options(String... options) {
    return new Sources(texts, List.of(options), classPath);
  }

  /** With these directories and jars in front of the tests' class path. */
  public Sources against(Path... classPath) {
    return new Sources(texts, options, List.of(classPath));
  }

  /** Compiles into a directory, which is created if need be, and returns it. */
  public Path compileTo(Path directory) {
    List<JavaFileObject> units = texts.stream().map(Sources::unit).toList();
    List<String> arguments = new ArrayList<>(options);
    StringBuilder path = new StringBuilder();
    classPath.forEach(entry -> path.append(entry).append(File.pathSeparator));
    arguments.addAll(List.of("-proc:none", "-d", directory.toString()));
    arguments.addAll(List.of("-cp", path + ChildJvm.CLASS_PATH));
    StringWriter messages = new StringWriter();
    // The shared manager would remember options, and the content of jars that a test replaces.
    boolean plain = classPath.isEmpty() && options.stream().allMatch(o -> o.startsWith("-g"));
    try (StandardJavaFileManager own =
        plain ? null : JAVAC.getStandardFileManager(null, null, UTF_8)) {
      Files.createDirectories(directory);
      synchronized (FILES) {
        boolean compiled =
            JAVAC.getTask(messages, plain ? FILES : own, null, arguments, null, units).call();
        assertThat(compiled).as("javac succeeds:%n%s", messages).isTrue();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return directory;
  }

  /** Packs the files of these directories into a jar, and returns it. */
  public static Path jar(Path jar, Path... directories) {
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (Path directory : directories) {
        try (Stream<Path> files = Files.walk(directory)) {
          for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
            String name = directory.relativize(file).toString().replace(File.separatorChar, '/');
            out.putNextEntry(new JarEntry(name));
            Files.copy(file, out);
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return jar;
  }

  /** A loader under the tests' own, for which the files as they are now count as tracked code. */
  public static URLClassLoader load(Path... classPath) {
    try {
      URL[] urls = new URL[classPath.length];
      for (int i = 0; i < urls.length; i++) {
        urls[i] = classPath[i].toUri().toURL();
      }
      URLClassLoader loader = new URLClassLoader(urls, Sources.class.getClassLoader());
      Rebuilds.loaderCreated(loader);
      return loader;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static JavaFileObject unit(String text) {
    Matcher type = TYPE_NAME.matcher(text);
    String name = type.find() ? type.group(1) : "Source" + Integer.toHexString(text.hashCode());
    return new SimpleJavaFileObject(
        URI.create("string:///" + name + ".java"), JavaFileObject.Kind.SOURCE) {
      @Override
      public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return text;
      }
    };
  }
}
