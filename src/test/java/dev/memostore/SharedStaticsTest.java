package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.NewerJdk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A static field that the function both uses and changes counts as other code has left it. */
@SuppressWarnings({"NonFinalStaticField", "ImmutableEnumChecker"}) // They are the subject.
class SharedStaticsTest extends StoreFixture {
  static final class Options {
    private int year;

    int getYear() {
      return year;
    }

    void setYear(int year) {
      this.year = year;
    }
  }

  static final List<Integer> YEARS = new ArrayList<>();
  static final Map<String, Integer> SETTINGS = new HashMap<>();
  static final Options OPTIONS = new Options();
  static final int[] BOUNDS = new int[2];
  static final ThreadLocal<Integer> OF_THREAD = ThreadLocal.withInitial(() -> 0);
  static final InheritableThreadLocal<Integer> INHERITED = new InheritableThreadLocal<>();
  static int year;
  static byte[] bytes = {};

  /** A function that gives the year that it finds, and how the program sets that year. */
  enum Job {
    SORTS(
        () -> {
          Collections.sort(YEARS);
          return YEARS.get(0);
        },
        year -> {
          YEARS.clear();
          YEARS.addAll(List.of(9_999, year));
        }),
    ADDS_A_DEFAULT(
        () -> {
          SETTINGS.putIfAbsent("month", 1);
          return SETTINGS.get("year");
        },
        year -> {
          SETTINGS.clear();
          SETTINGS.put("year", year);
        }),
    CLAMPS(
        () -> {
          if (year <= 0) {
            year = 2_000;
          }
          return year;
        },
        value -> year = value),
    COPIES(
        () -> {
          Options copy = new Options();
          copy.setYear(OPTIONS.getYear());
          return copy.getYear();
        },
        OPTIONS::setYear),
    FILLS_A_PART(
        () -> {
          BOUNDS[1] = BOUNDS[0] + 1;
          return BOUNDS[0];
        },
        year -> Arrays.fill(BOUNDS, year)),
    SEEMS_TO_FILL(
        () -> ByteBuffer.wrap(bytes).getInt(),
        year -> bytes = ByteBuffer.allocate(4).putInt(year).array()),
    READS_ITS_THREAD(() -> OF_THREAD.get(), OF_THREAD::set),
    READS_AN_INHERITED_VALUE(() -> INHERITED.get(), INHERITED::set);

    final Body.Call<Integer, RuntimeException> function;
    final IntConsumer setUp;

    Job(Body.Call<Integer, RuntimeException> function, IntConsumer setUp) {
      this.function = function;
      this.setUp = setUp;
    }
  }

  @AfterEach
  void nothingIsWarnedOf() {
    assertThat(log.warnings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aChangeBetweenCallsIsNoticedAndTheFunctionsOwnIsNot(Job job) {
    for (int year : List.of(2023, 2024, 2023)) {
      job.setUp.accept(year);
      assertThat(store.call(job.function)).isEqualTo(year);
      assertThat(store.call(job.function)).isEqualTo(year);
    }
    assertThat(store.stats().misses()).isEqualTo(2);
  }

  /** Each run is a new JVM, which finds the first year that it sees in the fields. */
  public static final class Runs {
    public static void main(String[] args) {
      try (MemoStore store = MemoStore.builder(Path.of("store")).threshold(Duration.ZERO).open()) {
        for (Job job : Job.values()) {
          job.setUp.accept(Integer.parseInt(args[0]));
          System.out.print(store.call(job.function) + " ");
        }
        System.out.println(store.stats().misses());
      }
    }
  }

  @Test
  void aChangeBetweenRunsIsNoticed() {
    int jobs = Job.values().length;
    assertThat(run(2023)).containsExactly("2023 ".repeat(jobs) + jobs);
    assertThat(run(2024)).containsExactly("2024 ".repeat(jobs) + jobs);
    assertThat(run(2023)).containsExactly("2023 ".repeat(jobs) + 0);
  }

  private List<String> run(int year) {
    return ChildJvm.run(ChildJvm.command(Runs.class, year).directory(temp.toFile()))
        .succeeded()
        .lines();
  }

  static final Map<Integer, Integer> SQUARES = new ConcurrentHashMap<>();
  static final List<String> MESSAGES = new ArrayList<>();
  static final int[] STEPS = new int[1];
  static int calls;
  static long lastLap = System.nanoTime();

  static int square(int n) {
    return SQUARES.computeIfAbsent(n, same -> n * n);
  }

  static int squareAndCount(int n) {
    calls++;
    STEPS[0]++;
    MESSAGES.add("lap of " + lap());
    return square(n);
  }

  static long lap() {
    long before = lastLap;
    lastLap = System.nanoTime();
    return lastLap - before;
  }

  @Test
  void aCacheACounterALogAndATimerThatOtherCodeUsesTooCauseNoMiss() {
    Memo1<Integer, Integer> squares = store.named("squares").function(n -> squareAndCount(n));
    for (int n = 0; n < 300; n++) {
      assertThat(squares.apply(3)).isEqualTo(9);
      squareAndCount(n);
    }
    assertThat(store.stats().misses()).isOne();
  }

  static boolean lastWaited;

  @Test
  void whatRunningComputationsChangeIsNoChangeForOtherCalls() throws Exception {
    CountDownLatch hasChanged = new CountDownLatch(1);
    CountDownLatch mayEnd = new CountDownLatch(1);
    Memo1<Boolean, Boolean> echo =
        store
            .named("echo")
            .function(
                waits -> {
                  lastWaited = waits;
                  if (lastWaited) {
                    hasChanged.countDown();
                    Uninterruptibles.awaitUninterruptibly(mayEnd);
                  }
                  return waits;
                });
    echo.apply(false);
    CompletableFuture<Boolean> running = CompletableFuture.supplyAsync(() -> echo.apply(true));
    hasChanged.await();
    echo.apply(false);
    mayEnd.countDown();
    running.join();
    echo.apply(false);
    echo.apply(true);
    assertThat(store.stats().misses()).isEqualTo(2);
  }

  @Test
  void aScopedValueCounts() throws IOException {
    Path source =
        Files.writeString(
            temp.resolve("Tenants.java"),
            """
        import dev.memostore.MemoStore;

        public class Tenants {
          static final ScopedValue<String> TENANT = ScopedValue.newInstance();

          public static void main(String[] args) {
            try (MemoStore store = MemoStore.inMemory()) {
              Runnable report = () -> System.out.print(store.call(() -> TENANT.orElse("-")));
              for (String tenant : "a b a".split(" ")) {
                ScopedValue.where(TENANT, tenant).run(report);
              }
              report.run();
              System.out.println(store.stats().misses());
            }
          }
        }
        """);
    ProcessBuilder java = NewerJdk.command(25, Runs.class);
    java.command().set(java.command().size() - 1, source.toString());
    assertThat(ChildJvm.run(java).succeeded().lines()).containsExactly("aba-3");
  }
}
