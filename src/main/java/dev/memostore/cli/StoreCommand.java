package dev.memostore.cli;

import com.google.gson.stream.JsonWriter;
import dev.memostore.MemoException;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.text.Durations;
import dev.memostore.internal.text.Escapes;
import dev.memostore.internal.text.ProgressMeter;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What all commands share: the directory, its secret, and the two kinds of output. */
@Command(sortOptions = false, footerHeading = "%nExamples:%n")
@SuppressWarnings("NullAway.Init") // Picocli and Main set the fields.
abstract class StoreCommand implements Callable<Integer> {
  private static final Duration QUIET_FOR = Duration.ofSeconds(1);

  @Option(
      names = {"-d", "--dir"},
      paramLabel = "DIR",
      description = "The store (default: .memo).")
  Path directory = Path.of(".memo");

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  @Option(
      names = "--secret-file",
      paramLabel = "FILE",
      description = "The secret of an encrypted store (or set MEMOSTORE_SECRET).")
  @Nullable Path secretFile;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Spec CommandSpec spec;
  Surroundings surroundings;

  /** The reader has gone, as {@code head} does. */
  static final class OutputClosed extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  /** Writes a JSON value. */
  interface JsonBody {
    void write(JsonWriter json) throws IOException;
  }

  final OpenedStore open(Disk.Access access) {
    if (access != Disk.Access.CREATE && !Disk.isStore(directory)) {
      throw new MemoException(
          (Files.exists(directory)
                  ? directory + " is not a store"
                  : "There is no store at " + directory)
              + ". Name the store's directory with --dir.");
    }
    return new OpenedStore(
        directory,
        access,
        secret(secretFile, "MEMOSTORE_SECRET"),
        surroundings.clock(),
        this::warn);
  }

  final @Nullable String secret(@Nullable Path file, String variable) {
    return Secrets.read(file, variable, surroundings.environment());
  }

  final PrintWriter out() {
    return surroundings.out();
  }

  final long now() {
    return surroundings.clock().millis();
  }

  final String ago(long instant) {
    long seconds = Math.max(0, now() - instant) / 1000;
    return seconds < 60 ? seconds + " s" : Durations.format(Duration.ofSeconds(seconds));
  }

  final String time(long instant) {
    return Instant.ofEpochMilli(instant)
        .atZone(surroundings.clock().getZone())
        .format(DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss xxx", Locale.ROOT));
  }

  final void warn(String message) {
    surroundings.err().println("memostore: " + Escapes.safe(message));
    surroundings.err().flush();
  }

  final ParameterException wrongUsage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }

  final void printJson(JsonBody body) throws IOException {
    JsonWriter writer = new JsonWriter(new SafeJsonOutput(out()));
    writer.setIndent("  ");
    body.write(writer);
    writer.flush();
    out().println();
  }

  /** Takes a count of entries, and shows it on standard error once the work has proved long. */
  final LongConsumer progress(long total) {
    PrintWriter err = surroundings.err();
    ProgressMeter meter =
        new ProgressMeter(text -> err.append(text).flush(), surroundings.isTerminal());
    long start = System.nanoTime();
    return done -> {
      Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
      if (elapsed.compareTo(QUIET_FOR) > 0) {
        meter.show(Math.min(done, total), total, elapsed, () -> "");
      }
    };
  }

  final void printRemoval(Usage removed, boolean dryRun) throws IOException {
    if (json) {
      printJson(writer -> writeRemoval(writer.beginObject(), removed, dryRun).endObject());
    } else {
      out().println((dryRun ? "Would remove " : "Removed ") + Text.usage(removed) + ".");
    }
  }

  static JsonWriter writeRemoval(JsonWriter json, Usage removed, boolean dryRun)
      throws IOException {
    return OpenedStore.writeUsage(json.name("dryRun").value(dryRun), removed);
  }
}
