package dev.memostore.internal.threads;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.internal.text.Log;
import java.io.BufferedReader;
import java.io.FileReader;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.PlatformManagedObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Looks at the virtual threads of JDK 21 and later. {@code Thread.getAllStackTraces} leaves them
 * out, and the only supported way to list them is a thread dump, which goes to a file.
 */
final class VirtualThreads {
  /** As in {@code #31 "name" virtual WAITING}. JDK 21 gives no state. */
  private static final Pattern HEADER = Pattern.compile("#(\\d+) \".*\" virtual(?: (\\w+).*)?");

  /** As in {@code at java.base/java.lang.Thread.sleep(Thread.java:540)}. JDK 21 has no "at". */
  private static final Pattern FRAME =
      Pattern.compile("\\s+(?:at )?(?:\\S*/)?([^\\s/]+)\\.([^\\s.(]+)\\(.*");

  /** A thread as the dump shows it. */
  record Snapshot(long id, String state, List<StackTraceElement> frames) {
    boolean isParked() {
      return state.isEmpty()
          ? frames.stream()
              .anyMatch(
                  frame ->
                      frame.getClassName().equals("java.lang.VirtualThread")
                          && frame.getMethodName().startsWith("park"))
          : !state.equals("RUNNABLE");
    }

    StackTraceElement[] stack() {
      return frames.toArray(new StackTraceElement[0]);
    }
  }

  private VirtualThreads() {}

  static boolean isCarrier(Thread thread) {
    return thread.getClass().getName().equals("jdk.internal.misc.CarrierThread");
  }

  /** Whether any virtual thread passes the test. True too where they cannot be listed. */
  static boolean anyMay(Predicate<Snapshot> test) {
    if (Runtime.version().feature() < 21) {
      return false;
    }
    try {
      Path directory = Files.createTempDirectory("memostore-threads");
      Path file = directory.resolve("dump").toAbsolutePath();
      try {
        dumpTo(file);
        return anyIn(file, test);
      } finally {
        Files.deleteIfExists(file);
        Files.delete(directory);
      }
    } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
      Log.debug("Cannot list the virtual threads: " + e);
      return true;
    }
  }

  private static void dumpTo(Path file) throws ReflectiveOperationException {
    Class<? extends PlatformManagedObject> bean =
        Class.forName("com.sun.management.HotSpotDiagnosticMXBean")
            .asSubclass(PlatformManagedObject.class);
    Class<?> format = Class.forName(bean.getName() + "$ThreadDumpFormat");
    bean.getMethod("dumpThreads", String.class, format)
        .invoke(
            ManagementFactory.getPlatformMXBean(bean),
            file.toString(),
            format.getField("TEXT_PLAIN").get(null));
  }

  private static boolean anyIn(Path dump, Predicate<Snapshot> test) throws IOException {
    try (BufferedReader lines = new BufferedReader(new FileReader(dump.toFile(), UTF_8))) {
      Snapshot current = null;
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith("#")) {
          if (current != null && test.test(current)) {
            return true;
          }
          current = threadIn(line);
        } else if (current != null) {
          Matcher frame = FRAME.matcher(line);
          if (frame.matches()) {
            current.frames().add(new StackTraceElement(frame.group(1), frame.group(2), null, -1));
          }
        }
      }
      return current != null && test.test(current);
    }
  }

  private static @Nullable Snapshot threadIn(String line) {
    Matcher header = HEADER.matcher(line);
    return header.matches()
        ? new Snapshot(
            Long.parseLong(header.group(1)),
            Objects.toString(header.group(2), ""),
            new ArrayList<>())
        : null;
  }
}
