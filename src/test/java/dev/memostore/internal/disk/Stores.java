package dev.memostore.internal.disk;

import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.testing.TestClock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Makes stores and entries for tests, and records what the stores tell their observer. */
final class Stores implements DiskListener {
  static final long SLOW = 200_000_000;
  static final int BLOB = Item.MAX_INLINE + 50_000;

  final List<String> removals = new CopyOnWriteArrayList<>();
  final List<String> faults = new CopyOnWriteArrayList<>();
  final Queue<Header> evictions = new ConcurrentLinkedQueue<>();
  final TestClock clock = new TestClock(Instant.ofEpochMilli(1_800_000_000_000L));
  Predicate<Header> superseded = header -> false;
  FileOps files = new FileOps();

  Disk open(Path directory) {
    return open(directory, Disk.Access.CREATE, OptionalLong.empty());
  }

  Disk open(Path directory, long maxBytes) {
    return open(directory, Disk.Access.CREATE, OptionalLong.of(maxBytes));
  }

  Disk open(Path directory, Disk.Access access) {
    return open(directory, access, OptionalLong.empty());
  }

  private Disk open(Path directory, Disk.Access access, OptionalLong maxBytes) {
    return Disk.open(directory, new Disk.Options(access, maxBytes, clock, this), files);
  }

  static Key key(int number) {
    return Key.named("key " + number);
  }

  /** Incompressible bytes that depend on the seed. */
  static byte[] value(long seed, int size) {
    byte[] value = new byte[size];
    new SplittableRandom(seed).nextBytes(value);
    return value;
  }

  static Header header(String function, int number, long computeNanos) {
    return new Header(key(number), function, 7, 1_800_000_000_000L, computeNanos, Header.NEVER);
  }

  static Disk.Outcome put(Disk disk, Header header, byte[] value) throws IOException {
    disk.catchUp();
    return disk.put(header, out -> out.write(value), disk.mark());
  }

  /** Stores {@code value(number, size)}, as a result too quick to be synced at once. */
  static Disk.Outcome put(Disk disk, String function, int number, int size) throws IOException {
    return put(disk, header(function, number, 1000), value(number, size));
  }

  /** The payload, or null if the entry is absent or unreadable. */
  static byte[] read(Disk disk, int number) {
    Entry entry = disk.get(key(number));
    if (entry == null) {
      return null;
    }
    try (InputStream in = entry.open()) {
      return in.readAllBytes();
    } catch (IOException e) {
      return null;
    }
  }

  static List<Path> filesIn(Path directory) throws IOException {
    try (Stream<Path> all = Files.walk(directory)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    }
  }

  static List<Path> filesIn(Path directory, String suffix) throws IOException {
    return filesIn(directory).stream().filter(file -> file.toString().endsWith(suffix)).toList();
  }

  static long bytesIn(Path directory) throws IOException {
    return filesIn(directory).stream().mapToLong(file -> file.toFile().length()).sum();
  }

  /** Each file's content and time, for telling whether anything was written. */
  static Map<Path, String> fingerprint(Path directory) throws IOException {
    Map<Path, String> files = new TreeMap<>();
    for (Path file : filesIn(directory)) {
      files.put(
          file, Arrays.hashCode(Files.readAllBytes(file)) + " " + Files.getLastModifiedTime(file));
    }
    return files;
  }

  /** Copies a store as a crash would leave it. */
  static Path copy(Path from, Path to) throws IOException {
    for (Path file : filesIn(from)) {
      Path target = to.resolve(from.relativize(file));
      Files.createDirectories(target.getParent());
      Files.copy(file, target);
    }
    return to;
  }

  /** Waits for a background thread; the test's timeout ends a wait in vain. */
  static void await(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      Thread.sleep(1);
    }
  }

  @Override
  public void removed(String function, Key key) {
    removals.add(function + " " + key);
  }

  @Override
  public void evicted(Header header) {
    evictions.add(header);
  }

  @Override
  public void fault(String problemAndFix) {
    faults.add(problemAndFix);
  }

  @Override
  public Predicate<Header> superseded() {
    return superseded;
  }
}
