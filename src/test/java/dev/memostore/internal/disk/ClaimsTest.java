package dev.memostore.internal.disk;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.internal.disk.Claims.Claim;
import dev.memostore.internal.entry.Key;
import dev.memostore.testing.LogCapture;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Claims among the threads of one JVM. */
class ClaimsTest {
  @TempDir Path dir;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private Claims claims;

  @BeforeEach
  void open() {
    claims = Claims.in(dir);
  }

  @AfterEach
  void close() {
    claims.close();
    threads.shutdownNow();
  }

  private static <T> T claimed(Claims claims, String key, Callable<T> body) {
    try (Claim claim = claims.acquire(Key.named(key), "f")) {
      return body.call();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private <T> T claimed(String key, Callable<T> body) {
    return claimed(claims, key, body);
  }

  private static void assertWaits(Future<?> future) {
    assertThatThrownBy(() -> future.get(200, MILLISECONDS)).isInstanceOf(TimeoutException.class);
  }

  @Test
  void aSecondStoreOnTheDirectoryWaitsOnlyForTheSameKey() throws Exception {
    try (Claims second = Claims.in(dir)) {
      Claim claim = claims.acquire(Key.named("a"), "f");
      Future<Integer> same = threads.submit(() -> claimed(second, "a", () -> 1));
      assertThat(threads.submit(() -> claimed(second, "b", () -> 2)).get()).isEqualTo(2);
      assertWaits(same);
      claim.close();
      assertThat(same.get()).isEqualTo(1);
    }
  }

  @Test
  void reenteringAKeyDoesNotReleaseIt() throws Exception {
    try (Claims inProcess = Claims.inProcess()) {
      Claim outer = inProcess.acquire(Key.named("a"), "f");
      inProcess.acquire(Key.named("a"), "f").close();
      Future<Integer> other = threads.submit(() -> claimed(inProcess, "a", () -> 1));
      assertWaits(other);
      outer.close();
      assertThat(other.get()).isEqualTo(1);
    }
  }

  @Test
  void theOutermostOfAThousandNestedClaimsStillHolds() throws Exception {
    List<Claim> nested = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      nested.add(0, claims.acquire(Key.named("k" + i), "f"));
    }
    Future<Integer> other = threads.submit(() -> claimed("k0", () -> 1));
    assertWaits(other);
    nested.forEach(Claim::close);
    assertThat(other.get()).isEqualTo(1);
  }

  @Test
  void aRingOfThreadsOverTwoStoresFinishes() throws Exception {
    try (Claims other = Claims.inProcess()) {
      List<Claims> stores = List.of(claims, other, claims);
      CyclicBarrier allHold = new CyclicBarrier(3);
      List<Callable<Integer>> ring = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        int own = i;
        int next = (i + 1) % 3;
        ring.add(
            () ->
                claimed(
                    stores.get(own),
                    "k" + own,
                    () -> {
                      allHold.await();
                      return claimed(stores.get(next), "k" + next, () -> next);
                    }));
      }
      assertThat(threads.invokeAll(ring)).map(Future::get).containsExactly(1, 2, 0);
    }
  }

  @Test
  void nestedParallelStreamsFinish() throws Exception {
    ForkJoinPool pool = new ForkJoinPool(6);
    for (int round = 0; round < 10; round++) {
      assertThat(pool.submit(() -> leaves(3, 0)).get()).isEqualTo(6 * 6 * 6);
    }
    pool.shutdown();
  }

  private int leaves(int depth, int index) {
    return claimed(
        depth + "/" + index,
        () ->
            depth == 0
                ? 1
                : IntStream.range(0, 6).parallel().map(i -> leaves(depth - 1, i % 3)).sum());
  }

  @Test
  void aTaskThatHoldsNothingStopsWaitingForTheOwnerThatJoinsIt() throws Exception {
    ForkJoinPool pool = new ForkJoinPool(2);
    CountDownLatch stolen = new CountDownLatch(1);
    Callable<Integer> owner =
        () -> {
          ForkJoinTask<Integer> task =
              pool.submit(
                  () -> {
                    stolen.countDown();
                    return claimed("a", () -> 1);
                  });
          stolen.await();
          return task.join();
        };
    assertThat(claimed("a", owner)).isEqualTo(1);
    pool.shutdown();
  }

  @Test
  void anOwnerGetsItsTurnOnAnExecutorThatIsFullOfItsWaiters() {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    Callable<Integer> owner =
        () -> {
          for (int i = 0; i < 6; i++) {
            pool.execute(() -> claimed("a", () -> 0));
          }
          return pool.submit(() -> 1).get();
        };
    assertThat(claimed("a", owner)).isEqualTo(1);
    pool.shutdown();
  }

  @Test
  void waitersKeepWaitingWhileTheOwnersHelpersWork() throws Exception {
    ForkJoinPool pool = new ForkJoinPool(4);
    AtomicInteger entered = new AtomicInteger();
    List<Future<Integer>> waiters = new ArrayList<>();
    Callable<Integer> owner =
        () -> {
          for (int i = 0; i < 2; i++) {
            waiters.add(pool.submit(() -> claimed("a", entered::incrementAndGet)));
          }
          CountDownLatch started = new CountDownLatch(1);
          ForkJoinTask<Integer> helper =
              pool.submit(
                  () -> {
                    started.countDown();
                    Thread.sleep(500);
                    return entered.get();
                  });
          started.await();
          return helper.join();
        };
    assertThat(claimed("a", owner)).isZero();
    assertThat(waiters).map(Future::get).containsExactlyInAnyOrder(1, 2);
    pool.shutdown();
  }

  @Test
  @Tag("long")
  void aWaiterGivesWayWhenTheOwnerNeedsItsMonitor() throws Exception {
    Object monitor = new Object();
    CyclicBarrier bothHold = new CyclicBarrier(2);
    Future<Integer> waiter =
        threads.submit(
            () -> {
              synchronized (monitor) {
                bothHold.await();
                return claimed("a", () -> 1);
              }
            });
    Callable<Integer> owner =
        () -> {
          bothHold.await();
          synchronized (monitor) {
            return 2;
          }
        };
    assertThat(claimed("a", owner) + waiter.get()).isEqualTo(3);
  }

  @Test
  @Tag("long")
  void anEndlessTaskElsewhereOnlyDelaysTheWayOut() {
    Future<?> endless =
        threads.submit(
            () -> {
              SECONDS.sleep(1000);
              return null;
            });
    assertThat(claimed("a", () -> threads.submit(() -> claimed("a", () -> 1)).get())).isEqualTo(1);
    assertThat(endless).isNotDone();
  }

  @Test
  void anInterruptEndsTheWaitAndKeepsTheFlag() throws Exception {
    try (Claim claim = claims.acquire(Key.named("a"), "f")) {
      Callable<Boolean> interrupted =
          () -> {
            Thread.currentThread().interrupt();
            return claimed("a", Thread::interrupted);
          };
      assertThat(threads.submit(interrupted).get(20, SECONDS)).isTrue();
    }
  }

  @Test
  void closingEndsWaitsButNotClaims() throws Exception {
    Claim claim = claims.acquire(Key.named("a"), "f");
    Future<Integer> waiter = threads.submit(() -> claimed("a", () -> 1));
    assertWaits(waiter);
    claims.close();
    assertThat(waiter.get(20, SECONDS)).isEqualTo(1);
    try (Claims reopened = Claims.in(dir)) {
      Future<Integer> later = threads.submit(() -> claimed(reopened, "a", () -> 2));
      assertWaits(later);
      claim.close();
      assertThat(later.get()).isEqualTo(2);
    }
  }

  @Test
  void withoutALockFileThreadsStillTakeTurnsAndOneWarningIsLogged() throws Exception {
    try (LogCapture log = new LogCapture();
        Claims homeless = Claims.in(dir.resolve("gone"))) {
      Claim claim = homeless.acquire(Key.named("a"), "f");
      Future<Integer> other = threads.submit(() -> claimed(homeless, "a", () -> 1));
      assertWaits(other);
      claim.close();
      assertThat(other.get()).isEqualTo(1);
      assertThat(log.warnings()).singleElement().asString().contains("Cannot lock keys in");
      assertThat(dir.resolve("gone")).doesNotExist();
    }
  }

  @Test
  void aLongWaitNamesTheThreadThatHoldsTheKey() throws Exception {
    try (LogCapture log = new LogCapture();
        Claims impatient = new Claims(dir, Duration.ZERO);
        Claim claim = claims.acquire(Key.named("a"), "f")) {
      threads.execute(() -> claimed(impatient, "a", () -> 1));
      while (log.at(Level.INFO).isEmpty()) {
        Thread.sleep(5);
      }
      assertThat(log.at(Level.INFO).get(0))
          .startsWith("f has waited")
          .contains(Key.named("a").toString(), '"' + Thread.currentThread().getName() + '"');
    }
  }
}
