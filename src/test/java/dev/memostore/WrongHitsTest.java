package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Results that look fine and must not be kept, or must not stay. */
class WrongHitsTest extends StoreFixture {
  @Test
  void whatAnInterruptedBodyReturnsIsKeptNeitherForItNorForItsCallers() {
    Memo0<Integer> sum =
        store
            .named("sum")
            .function0(
                () -> {
                  if (runs.incrementAndGet() == 1) {
                    Thread.currentThread().interrupt();
                    return 561;
                  }
                  return 20100;
                });
    // The caller clears the flag, as code that cleans up often does.
    LazyValue<Integer> caller =
        store.named("caller").lazy(() -> sum.get() + (Thread.interrupted() ? 0 : 1));
    assertThat(caller.get()).isEqualTo(561);
    assertThat(caller.get()).isEqualTo(20101);
    assertThat(sum.get()).isEqualTo(20100);
  }

  /** Computes in a shutdown hook, where other threads may have been told to stop. */
  public static final class AtExit {
    public static void main(String[] args) {
      MemoStore store = MemoStore.builder(Path.of(args[0])).threshold(Duration.ZERO).open();
      Memo1<Integer, Integer> twice = store.named("twice").function(n -> 2 * n);
      twice.apply(1);
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  () ->
                      System.out.println(
                          twice.apply(2) + " " + twice.isStored(1) + " " + twice.isStored(2))));
    }
  }

  @Test
  void nothingIsKeptOnceTheJvmShutsDown() {
    assertThat(ChildJvm.run(AtExit.class, temp.resolve("other")).lines())
        .containsExactly("4 true false");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFileThatIsChangedAndChangedBackSpoilsTheResult(boolean isInKey) throws IOException {
    Path file = write("in", "main");
    Files.setLastModifiedTime(file, FileTime.fromMillis(1_000_000));
    Object name = isInKey ? file : file.toString();
    // An executor is plumbing, so this stands for another process.
    Executor switchBranch =
        ignored -> {
          try {
            Files.writeString(file, Files.readString(file).equals("main") ? "side" : "main");
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    Memo0<String> read =
        store
            .named("read")
            .function0(
                () -> {
                  switchBranch.execute(null);
                  String text = Files.readString(Path.of(name.toString()));
                  switchBranch.execute(null);
                  return text;
                });
    assertThat(store.call(() -> read.get())).isEqualTo("side");
    assertThat(reasons(MemoEvent.Kind.SKIPPED))
        .containsExactly(Reason.KEY_CHANGED, Reason.KEY_CHANGED);
  }

  private int count(MemoStore in) {
    return in.named("count").ttl(Duration.ofHours(1)).call(runs::incrementAndGet);
  }

  @Test
  void aResultFromAClockThatWasAheadHasExpired() {
    try (MemoStore ahead = builder().clock(Clock.offset(clock, Duration.ofDays(365))).open()) {
      count(ahead);
    }
    assertThat(List.of(count(store), count(store))).containsExactly(2, 2);
  }

  @Test
  void aRefreshSurvivesTheRemovalsOfOtherKeys() {
    MemoStore memory = open(MemoStore.inMemoryBuilder());
    Memo1<Integer, Integer> other = memory.named("other").function(n -> n);
    Executor removeMany = ignored -> IntStream.range(0, 5_000).forEach(other::invalidate);
    Memo1<Integer, Integer> count =
        memory
            .named("count")
            .function(
                n -> {
                  removeMany.execute(null);
                  return runs.incrementAndGet();
                });
    for (int key = 0; key < 5; key++) {
      count.apply(key);
      assertThat(count.refresh(key)).isEqualTo(count.apply(key));
    }
  }
}
