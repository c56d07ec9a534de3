package dev.memostore.internal.threads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.Memo0;
import dev.memostore.MemoStore;
import dev.memostore.NotKey;
import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Eventually;
import dev.memostore.testing.NewerJdk;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real threads in real waits, judged on a clock that the test moves. */
class StallDetectorTest {
  /** The stack of a waiter that some other code has given to a pool. */
  private static final StackTraceElement[] STRANGER = {
    new StackTraceElement("app.Job", "other", null, -1),
    new StackTraceElement("java.util.concurrent.FutureTask", "run", null, -1)
  };

  /** The second in which the waiter is told to give way, or "never" within the limit. */
  private static String givesWay(Thread owner, StackTraceElement[] waiter, int seconds) {
    StallDetector detector = new StallDetector();
    // This thread stands for the waiter.
    Set<Thread> waiters = Set.of(Thread.currentThread());
    for (long millis = 0; millis <= seconds * 1000L; millis += 500) {
      detector.sample(owner, waiters, TimeUnit.MILLISECONDS.toNanos(millis));
      if (detector.needs(waiter, true)) {
        return "after " + millis / 1000 + " s";
      }
    }
    return "never";
  }

  private static void awaitParked(Thread thread, String method) {
    Eventually.holds(
        () ->
            thread.getState() != Thread.State.RUNNABLE
                && Stream.of(thread.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals(method)));
  }

  /** Starts an owner, and returns once it is parked in the method of that name. */
  private static Thread owner(ExecutorService on, String method, Callable<?> body) {
    CompletableFuture<Thread> thread = new CompletableFuture<>();
    Future<?> unused =
        on.submit(
            () -> {
              thread.complete(Thread.currentThread());
              return body.call();
            });
    awaitParked(thread.join(), method);
    return thread.join();
  }

  private static Object work() throws InterruptedException {
    Thread.sleep(Long.MAX_VALUE);
    return "";
  }

  /** Whether a wait profits from the stall that made the wait before it give way. */
  private static boolean aLaterWaitGivesWayAtOnce(Thread owner, ExecutorService pool) {
    WaitGraph.Board board =
        new WaitGraph.Board() {
          @Override
          public Map<Long, WaitGraph.Held> held() {
            return Map.of(1L, () -> owner);
          }

          @Override
          public void post(String notice) {}
        };
    return CompletableFuture.supplyAsync(
            () -> {
              try (WaitGraph.Wait first = WaitGraph.begin(board, 1)) {
                Eventually.holds(() -> first.closesCycle(""));
              }
              long start = System.nanoTime();
              try (WaitGraph.Wait second = WaitGraph.begin(board, 1)) {
                Eventually.holds(() -> second.closesCycle(""));
              }
              return System.nanoTime() - start < TimeUnit.SECONDS.toNanos(1);
            },
            pool)
        .join();
  }

  /** Runs in a JVM of its own, since the threads of other tests would count as working. */
  static final class OnPlatformThreads {
    public static void main(String[] args) {
      ExecutorService pool = Executors.newCachedThreadPool();
      Thread idle = owner(pool, "get", () -> new CompletableFuture<>().get());
      System.out.println("idle, stranger: " + givesWay(idle, STRANGER, 60));
      System.out.println("idle, fellow: " + givesWay(idle, idle.getStackTrace(), 60));

      System.out.println("next wait gives way at once: " + aLaterWaitGivesWayAtOnce(idle, pool));

      Thread helped = owner(pool, "get", () -> pool.submit(StallDetectorTest::work).get());
      owner(pool, "work", StallDetectorTest::work);
      System.out.println("helped, stranger: " + givesWay(helped, STRANGER, 60));
      System.out.println("helped, fellow: " + givesWay(helped, helped.getStackTrace(), 120));

      Thread locked =
          owner(
              pool,
              "acquire",
              () -> {
                new Semaphore(0).acquire();
                return "";
              });
      System.out.println("locked, fellow: " + givesWay(locked, locked.getStackTrace(), 60));
      pool.shutdownNow();
    }
  }

  @Test
  void fellowCallersOutwaitAnOwnerWhoseHelpersWork() {
    assertThat(ChildJvm.run(OnPlatformThreads.class).lines())
        .containsExactly(
            "idle, stranger: after 1 s",
            "idle, fellow: after 31 s",
            "next wait gives way at once: false",
            "helped, stranger: after 30 s",
            "helped, fellow: never",
            "locked, fellow: after 30 s");
  }

  static final class OnVirtualThreads {
    public static void main(String[] args) throws Exception {
      ExecutorService virtual =
          (ExecutorService)
              Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
      ExecutorService pool = Executors.newCachedThreadPool();
      Thread idle = owner(virtual, "get", () -> new CompletableFuture<>().get());
      System.out.println("idle: " + givesWay(idle, STRANGER, 20));
      System.out.println("computed: " + computationsOfEightCallers(pool, virtual));

      Thread helped = owner(pool, "get", () -> virtual.submit(StallDetectorTest::work).get());
      System.out.println("helped: " + givesWay(helped, STRANGER, 20));

      try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
          Socket socket = new Socket(silent.getInetAddress(), silent.getLocalPort())) {
        Thread reading = owner(virtual, "read", () -> socket.getInputStream().read());
        System.out.println("reading: " + givesWay(reading, STRANGER, 120));
      }
      pool.shutdownNow();
    }

    private static long computationsOfEightCallers(ExecutorService callers, ExecutorService virtual)
        throws Exception {
      try (MemoStore store = MemoStore.builder(Path.of("store")).threshold(Duration.ZERO).open()) {
        helpers = virtual;
        Memo0<String> fetch =
            store.named("fetch").trackCode(false).function0(OnVirtualThreads::fetch);
        Callable<String> call = () -> fetch.get();
        for (Future<String> result : callers.invokeAll(Collections.nCopies(8, call))) {
          result.get();
        }
        return store.stats().misses();
      }
    }

    @NotKey private static ExecutorService helpers;

    private static String fetch() throws Exception {
      return helpers
          .submit(
              () -> {
                // Longer than waiters bear with an owner that nobody works for.
                Thread.sleep(1600);
                return "page";
              })
          .get();
    }
  }

  @Test
  void virtualThreadsCountAsWorkingUnlessTheyWaitForAnotherThread(@TempDir Path temp)
      throws IOException {
    ProcessBuilder child = NewerJdk.command(21, OnVirtualThreads.class).directory(temp.toFile());
    assertThat(ChildJvm.run(child).succeeded().lines())
        .containsExactly("idle: after 1 s", "computed: 1", "helped: never", "reading: never");
  }
}
