package dev.memostore.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A real JVM that a test starts, talks to by lines, and kills when done. */
public final class ChildJvm implements AutoCloseable {
  public static final String CLASS_PATH = System.getProperty("java.class.path");

  private final Process process;
  private final BufferedReader out;
  private final Path errors;

  /** What a finished JVM printed, and its exit code. */
  public record Exit(int code, String out, String err) {
    public List<String> lines() {
      return out.lines().toList();
    }

    public Exit succeeded() {
      assertThat(code).as("exit code after:%n%s%n%s", out, err).isZero();
      return this;
    }
  }

  private ChildJvm(ProcessBuilder builder) throws IOException {
    errors = Files.createTempFile("child-jvm", ".err");
    process = builder.redirectError(errors.toFile()).start();
    out = process.inputReader(UTF_8);
  }

  /** The command {@code java ARGS}, with flags that make a short-lived JVM start quickly. */
  public static ProcessBuilder java(Object... args) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    for (Object arg : args) {
      command.add(arg.toString());
    }
    return new ProcessBuilder(command);
  }

  /** The command that runs a class of the tests. */
  public static ProcessBuilder command(Class<?> main, Object... args) {
    ProcessBuilder builder = java("-cp", CLASS_PATH, main.getName());
    for (Object arg : args) {
      builder.command().add(arg.toString());
    }
    return builder;
  }

  /** The tests' class path, with {@code first} in front. */
  public static String classPathWith(Object first) {
    return first + File.pathSeparator + CLASS_PATH;
  }

  public static ChildJvm start(ProcessBuilder builder) {
    try {
      return new ChildJvm(builder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static ChildJvm start(Class<?> main, Object... args) {
    return start(command(main, args));
  }

  public static Exit run(ProcessBuilder builder) {
    try (ChildJvm child = start(builder)) {
      return child.finish();
    }
  }

  /** Runs a class of the tests, which must succeed. */
  public static Exit run(Class<?> main, Object... args) {
    return run(command(main, args)).succeeded();
  }

  /** The next line of output, or null at its end. */
  public String readLine() {
    try {
      return out.readLine();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Closes the child's input, and waits for the rest of its output and its exit. */
  public Exit finish() {
    try {
      process.getOutputStream().close();
      StringBuilder rest = new StringBuilder();
      out.lines().forEach(line -> rest.append(line).append('\n'));
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("the child exits").isTrue();
      return new Exit(
          process.exitValue(), rest.toString(), new String(Files.readAllBytes(errors), UTF_8));
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** {@code kill -9}. What the child printed before can still be read. */
  public void kill() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  @Override
  public void close() {
    kill();
    process.destroy();
    errors.toFile().delete();
  }
}
