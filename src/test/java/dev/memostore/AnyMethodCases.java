package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code @Memoize} on objects that no store has decorated. */
class AnyMethodCases extends StoreFixture {
  private static final AtomicInteger RUNS = new AtomicInteger();

  @BeforeEach
  void resetTheCount() {
    RUNS.set(0);
  }

  private static <T> T counted(T result) {
    RUNS.incrementAndGet();
    return result;
  }

  @Memoize
  private static long fib(int n) {
    return counted(n < 2 ? n : fib(n - 1) + fib(n - 2));
  }

  @Memoize
  static String describe(boolean a, long b, char c, double d, String... rest) {
    return counted(a + " " + b + c + d + List.of(rest));
  }

  @Test
  void aStaticMethodIsMemoizedInTheGlobalStoreWithItsRecursion() {
    assertThat(fib(60)).isEqualTo(1_548_008_755_920L);
    assertThat(RUNS).hasValue(61);
    assertThat(describe(true, 2, 'c', 4, "e", "f"))
        .isEqualTo("true 2c4.0[e, f]")
        .isEqualTo(describe(true, 2, 'c', 4, "e", "f"));
    assertThat(RUNS).hasValue(62);
    assertThat(MemoStore.global().method(AnyMethodCases.class, "fib").isStored(60)).isTrue();
  }

  static final class Scaler {
    private final int factor;

    Scaler(int factor) {
      this.factor = factor;
    }

    int twice(int n) {
      return scale(n) + scale(n);
    }

    @Memoize(when = "isLarge", keepIf = "isPositive")
    private synchronized int scale(int n) {
      return counted(n * factor);
    }

    boolean isLarge(int n) {
      return n > 9;
    }

    boolean isPositive(int result) {
      return result > 0;
    }

    @Memoize
    int fail() throws IOException {
      throw counted(new IOException("as it is"));
    }

    @Memoize
    CompletableFuture<Integer> later(int n) {
      return CompletableFuture.supplyAsync(() -> counted(n * factor));
    }
  }

  @Test
  void aPrivateMethodOfAFinalClassIsKeyedByItsObjectAndHeedsItsConditions() {
    assertThat(new Scaler(2).twice(10)).isEqualTo(40).isEqualTo(new Scaler(2).twice(10));
    assertThat(RUNS).hasValue(1);
    assertThat(new Scaler(3).twice(10)).isEqualTo(60);
    assertThat(RUNS).hasValue(2);
    assertThat(new Scaler(2).twice(1) + new Scaler(0).twice(10)).isEqualTo(4);
    assertThat(RUNS).hasValue(6);
  }

  @Test
  void aCheckedExceptionArrivesUnchangedAndAFutureIsKeptByItsValue() {
    assertThatThrownBy(() -> new Scaler(1).fail())
        .isExactlyInstanceOf(IOException.class)
        .hasMessage("as it is");
    assertThat(new Scaler(2).later(4).join()).isEqualTo(8).isEqualTo(new Scaler(2).later(4).join());
    assertThat(RUNS).hasValue(2);
  }

  public interface Source<T> {
    @Memoize
    T load(T name);
  }

  static class Plain implements Source<String> {
    @Override
    public String load(String name) {
      return counted(name + "!");
    }
  }

  static class Louder extends Plain {
    @Override
    public String load(String name) {
      return super.load(name) + "!";
    }
  }

  @Test
  void anOverrideInheritsTheAnnotationAndMayCallSuper() {
    Source<String> louder = new Louder();
    assertThat(louder.load("a")).isEqualTo("a!!").isEqualTo(new Louder().load("a"));
    assertThat(new Plain().load("a")).isEqualTo("a!").isEqualTo(new Plain().load("a"));
    assertThat(RUNS).hasValue(2);
  }

  @Test
  @SuppressWarnings("unchecked")
  void aDecoratedMethodIsMemoizedOnceByItsOwnStore() {
    long global = MemoStore.global().stats().misses();
    assertThat(store.wrap(Source.class, new Plain()).load("wrapped")).isEqualTo("wrapped!");
    assertThat(store.create(Plain.class).load("created")).isEqualTo("created!");
    assertThat(store.stats().misses()).isEqualTo(2);
    assertThat(MemoStore.global().stats().misses()).isEqualTo(global);
  }

  @Memoize
  static void render(String name, boolean writes) throws IOException {
    if (counted(writes)) {
      Files.writeString(Path.of(name + ".html"), "page");
    }
  }

  @Test
  void aVoidMethodIsSkippedOnlyIfItLeftFiles() throws IOException {
    String name = temp.resolve("index").toString();
    for (int i = 0; i < 2; i++) {
      render(name, true);
    }
    assertThat(RUNS).hasValue(1);
    Files.delete(temp.resolve("index.html"));
    render(name, true);
    assertThat(temp.resolve("index.html")).hasContent("page");
    render(name, false);
    render(name, false);
    assertThat(RUNS).hasValue(4);
    assertThat(log.warnings()).singleElement().asString().contains("render", "wrote no file");
  }

  @Memoize
  static void addRow(String name) throws IOException {
    Files.writeString(Path.of(name), counted("row"), StandardOpenOption.APPEND);
  }

  @Test
  void aVoidMethodThatAppendsAlwaysRunsAndIsToldWhy() throws IOException {
    Path rows = Files.writeString(temp.resolve("rows.csv"), "");
    addRow(rows.toString());
    addRow(rows.toString());
    assertThat(rows).hasContent("rowrow");
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .endsWith(
            "it is void, and skipping it would lose what it appends to "
                + rows
                + ". Return the rows, and write them outside the method.");
  }

  static class Mistaken {
    @Memoize(ttl = "soon")
    static int f() {
      return counted(1);
    }
  }

  @Test
  void aMistakeInTheAnnotationIsRefusedBeforeAnyWork() {
    assertThatThrownBy(Mistaken::f)
        .isInstanceOf(MemoException.class)
        .hasMessageStartingWith("Cannot memoize Mistaken.f: its ttl");
    assertThat(RUNS).hasValue(0);
  }
}
