package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One scenario through each way of memoizing. */
class EveryDecoratorTest extends StoreFixture {
  interface Work {
    List<String> on(String input) throws IOException;
  }

  static class Worker implements Work {
    final String prefix;
    final AtomicInteger runs;

    Worker(String prefix, AtomicInteger runs) {
      this.prefix = prefix;
      this.runs = runs;
    }

    @Memoize
    @Override
    public List<String> on(String input) throws IOException {
      runs.incrementAndGet();
      return switch (input) {
        case "null" -> null;
        case "fail" -> throw new IllegalStateException("failed");
        case "io" -> throw new IOException("unreadable");
        default -> new ArrayList<>(List.of(prefix + input));
      };
    }
  }

  enum Way {
    CALL,
    FUNCTION,
    WRAP,
    CREATE
  }

  private Work work(Way way, String prefix) {
    Worker worker = new Worker(prefix, runs);
    MemoStore current = store;
    return switch (way) {
      case CALL -> input -> current.call(() -> worker.on(input));
      case FUNCTION -> store.named("work").function(worker::on)::apply;
      case WRAP -> store.wrap(Work.class, worker);
      case CREATE -> store.create(Worker.class, prefix, runs);
    };
  }

  @ParameterizedTest
  @EnumSource
  void aResultIsReusedFromMemoryAndInTheNextRun(Way way) throws IOException {
    assertThat(work(way, "p").on("a")).containsExactly("pa");
    assertThat(work(way, "p").on("a")).containsExactly("pa");
    reopen();
    assertThat(work(way, "p").on("a")).containsExactly("pa");

    assertThat(runs).hasValue(1);
    assertThat(reasons(MemoEvent.Kind.HIT)).containsExactly(Reason.IN_MEMORY, Reason.ON_DISK);
    assertThat(log.warnings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void otherArgumentsOrOtherFieldsAreOtherCalls(Way way) throws IOException {
    assertThat(work(way, "p").on("a")).containsExactly("pa");
    assertThat(work(way, "p").on("b")).containsExactly("pb");
    assertThat(work(way, "q").on("a")).containsExactly("qa");
  }

  @ParameterizedTest
  @EnumSource
  void nullIsStored(Way way) throws IOException {
    assertThat(work(way, "p").on("null")).isNull();
    assertThat(work(way, "p").on("null")).isNull();
    reopen();
    assertThat(work(way, "p").on("null")).isNull();
    assertThat(runs).hasValue(1);
  }

  @ParameterizedTest
  @EnumSource
  void exceptionsPassThroughAndAreNotStored(Way way) {
    Work work = work(way, "p");
    for (int i = 0; i < 2; i++) {
      assertThatThrownBy(() -> work.on("fail"))
          .isExactlyInstanceOf(IllegalStateException.class)
          .hasMessage("failed");
    }
    assertThatThrownBy(() -> work.on("io"))
        .isExactlyInstanceOf(way == Way.FUNCTION ? UncheckedIOException.class : IOException.class)
        .hasMessageEndingWith("unreadable");
    assertThat(runs).hasValue(3);
    assertThat(store.stats().entries()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void changingAResultNeverChangesALaterHit(Way way) throws IOException {
    work(way, "p").on("a").add("computed");
    work(way, "p").on("a").add("from memory");
    assertThat(work(way, "p").on("a")).containsExactly("pa");
    reopen();
    work(way, "p").on("a").add("from disk");
    assertThat(work(way, "p").on("a")).containsExactly("pa");
    assertThat(runs).hasValue(1);
  }

  @ParameterizedTest
  @EnumSource
  void clearingRecomputes(Way way) throws IOException {
    Work work = work(way, "p");
    work.on("a");
    store.clear();
    work.on("a");
    store.clear(events.get(0).function());
    work.on("a");
    assertThat(runs).hasValue(3);
  }

  @ParameterizedTest
  @EnumSource
  void aClosedStoreRefusesCalls(Way way) throws IOException {
    Work work = work(way, "p");
    work.on("a");
    store.close();
    assertThatThrownBy(() -> work.on("a"))
        .isInstanceOf(MemoException.class)
        .hasMessage(
            "The store is closed. Keep it open while its functions are in use, or open it again.");
  }

  @ParameterizedTest
  @EnumSource
  void theStoreKeepsNoDecoratedObjectAlive(Way way) throws IOException {
    String prefix = "p" + way;
    WeakReference<String> field = new WeakReference<>(prefix);
    work(way, prefix).on("a");
    prefix = null;
    Eventually.holds(
        () -> {
          System.gc();
          return field.get() == null;
        });
    assertThat(store.stats().entries()).isEqualTo(1);
  }
}
