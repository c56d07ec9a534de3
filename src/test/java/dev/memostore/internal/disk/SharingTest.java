package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.read;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Key;
import dev.memostore.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class SharingTest {
  private static final int THREADS = 3;
  private static final int SIZE = 1500;
  private static final long LIMIT = 64 << 20;

  @TempDir Path temp;

  /** Writes its own entries on several threads, reads them back, and counts them in a note. */
  public static final class Writer {
    private Writer() {}

    public static void main(String[] args) throws Exception {
      int first = Integer.parseInt(args[1]);
      int count = Integer.parseInt(args[2]);
      ExecutorService pool = Executors.newFixedThreadPool(THREADS);
      try {
        List<Callable<Object>> tasks = new ArrayList<>();
        for (int from = first; from < first + count; from += 50) {
          int start = from;
          // A store for each batch, so that lock files are closed while others are held.
          tasks.add(() -> writeBatch(Path.of(args[0]), start));
        }
        for (Future<Object> task : pool.invokeAll(tasks)) {
          task.get();
        }
      } finally {
        pool.shutdown();
      }
    }

    private static Object writeBatch(Path dir, int first) throws IOException {
      Stores stores = new Stores();
      try (Disk disk = stores.open(dir, LIMIT)) {
        for (int number = first; number < first + 50; number++) {
          put(disk, "f", number, size(number));
          disk.updateNote("", key(-1), old -> new FieldEncoder().int32(count(old) + 1).toBytes());
          int earlier = (first + number) / 2;
          if (!Arrays.equals(read(disk, earlier), value(earlier, size(earlier)))) {
            throw new AssertionError("Entry " + earlier + " is lost");
          }
        }
      }
      if (!stores.faults.isEmpty()) {
        throw new AssertionError(stores.faults);
      }
      return stores;
    }
  }

  private static int size(int number) {
    return number % 100 == 0 ? Stores.BLOB : SIZE;
  }

  private static int count(byte[] note) {
    return note == null ? 0 : FieldDecoder.int32At(note, 0);
  }

  @Test
  void processesAndClassLoadersShareAStoreUnderAnySpelling() throws Exception {
    share(2, 300);
  }

  @Test
  @Tag("long")
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void eightProcessesShareAStore() throws Exception {
    share(8, 2000);
  }

  private void share(int processes, int each) throws Exception {
    Path dir = Files.createDirectory(temp.resolve("store"));
    Path link = Files.createSymbolicLink(temp.resolve("link"), dir);
    List<ChildJvm> children = new ArrayList<>();
    ExecutorService pool = Executors.newFixedThreadPool(2);
    Stores readers = new Stores();
    try (URLClassLoader copy = copyOfTheLibrary();
        Disk reader = readers.open(dir, Disk.Access.READ_ONLY)) {
      for (int i = 0; i < processes; i++) {
        children.add(ChildJvm.start(Writer.class, dir, (2 + i) * each, each));
      }
      Class<?> twin = copy.loadClass(Writer.class.getName());
      List<Future<?>> local =
          List.of(
              pool.submit(() -> run(Writer.class, link, 0, each)),
              pool.submit(() -> run(twin, dir.resolve("../store/."), each, each)));
      while (!local.get(0).isDone()) {
        assertThat(reader.inventory().verify(false, checked -> {}).problems()).isEmpty();
      }
      for (Future<?> writer : local) {
        writer.get();
      }
      children.forEach(child -> child.finish().succeeded());

      int total = (2 + processes) * each;
      assertThat(reader.inventory().usage().get("f").entries()).isEqualTo(total);
      assertThat(count(reader.note(key(-1)))).isEqualTo(total);
      for (int number = 0; number < total; number++) {
        assertThat(read(reader, number)).isEqualTo(value(number, size(number)));
      }
    } finally {
      children.forEach(ChildJvm::close);
      pool.shutdown();
    }
    assertThat(readers.faults).isEmpty();
    assertThat(readers.removals).isEmpty();
  }

  private static Object run(Class<?> writer, Path dir, int first, int count) throws Exception {
    String[] args = {dir.toString(), String.valueOf(first), String.valueOf(count)};
    return writer.getMethod("main", String[].class).invoke(null, (Object) args);
  }

  private static URLClassLoader copyOfTheLibrary() throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String entry : ChildJvm.CLASS_PATH.split(File.pathSeparator, -1)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  @Test
  void readersMissNothingWhileEntriesAreReplacedAndTablesUnmapped() throws Exception {
    Stores stores = new Stores();
    stores.files = new FaultyFiles(temp);
    ExecutorService pool = Executors.newFixedThreadPool(2);
    AtomicBoolean done = new AtomicBoolean();
    try (Disk disk = stores.open(temp, 1 << 20)) {
      for (int number = 0; number < 100; number++) {
        put(disk, "f", number, SIZE);
      }
      Key[] keys = IntStream.range(0, 100).mapToObj(Stores::key).toArray(Key[]::new);
      Callable<Long> reader =
          () -> {
            long misses = 0;
            for (int i = 0; !done.get(); i = (i + 1) % keys.length) {
              misses += disk.get(keys[i]) == null ? 1 : 0;
            }
            return misses;
          };
      List<Future<Long>> misses = List.of(pool.submit(reader), pool.submit(reader));
      for (int i = 0; i < 2000; i++) {
        put(disk, "f", i % 100, SIZE);
      }
      done.set(true);
      assertThat(misses.get(0).get() + misses.get(1).get()).isZero();
    } finally {
      done.set(true);
      pool.shutdown();
    }
  }
}
