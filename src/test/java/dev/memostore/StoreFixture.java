package dev.memostore;

import dev.memostore.testing.LogCapture;
import dev.memostore.testing.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A directory, a clock, and stores on them that record their events and are closed afterwards. */
abstract class StoreFixture {
  @TempDir Path temp;
  final TestClock clock = new TestClock();
  final List<MemoEvent> events = new CopyOnWriteArrayList<>();
  final LogCapture log = new LogCapture();

  /** Counters are left out of keys, so a function may count its own runs. */
  final AtomicInteger runs = new AtomicInteger();

  MemoStore store;
  private final List<MemoStore> opened = new ArrayList<>();
  private UnaryOperator<MemoStore.Builder> options = builder -> builder;

  Path directory() {
    return temp.resolve("store");
  }

  /** Stores everything, unless a test says otherwise. */
  MemoStore.Builder builder() {
    return MemoStore.builder(directory())
        .threshold(Duration.ZERO)
        .clock(clock)
        .listener(events::add);
  }

  MemoStore open(MemoStore.Builder builder) {
    MemoStore another = builder.open();
    opened.add(another);
    return another;
  }

  @BeforeEach
  void openStore() {
    store = open(options.apply(builder()));
  }

  /** What a later run would see: the same directory, and nothing in memory. */
  void reopen() {
    store.close();
    clock.advance(Duration.ofMillis(1));
    openStore();
  }

  void reopen(UnaryOperator<MemoStore.Builder> changed) {
    options = changed;
    reopen();
  }

  <T> T ran(T result) {
    runs.incrementAndGet();
    return result;
  }

  List<Reason> reasons(MemoEvent.Kind kind) {
    return events.stream().filter(event -> event.kind() == kind).map(MemoEvent::reason).toList();
  }

  Path write(String name, String content) throws IOException {
    return Files.writeString(temp.resolve(name), content);
  }

  static long sizeOf(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }

  @AfterEach
  void closeStores() {
    opened.forEach(MemoStore::close);
    log.close();
  }
}
