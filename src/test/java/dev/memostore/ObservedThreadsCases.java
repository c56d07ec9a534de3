package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.Named.named;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ObservedThreadsCases extends ObservedFixture {
  // Each has one thread, which outlives the computations that use it.
  @NotKey private static final ExecutorService POOL = Executors.newSingleThreadExecutor();

  @NotKey
  private static final ScheduledExecutorService SCHEDULER =
      Executors.newSingleThreadScheduledExecutor();

  @NotKey private static final ForkJoinPool FORK_JOIN = new ForkJoinPool(2);
  @NotKey private static final Timer TIMER = new Timer(true);
  @NotKey private static final BlockingQueue<Runnable> HAND_MADE = new LinkedBlockingQueue<>();

  static {
    Thread worker =
        new Thread(
            () -> {
              try {
                while (true) {
                  HAND_MADE.take().run();
                }
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
              }
            });
    worker.setDaemon(true);
    worker.start();
  }

  private static String readOn(Executor executor, Path dir) throws Exception {
    FutureTask<String> task = new FutureTask<>(() -> read(dir.resolve("in")));
    executor.execute(task);
    return task.get();
  }

  static Stream<?> workers() {
    return Stream.of(
        named("new thread", (Job) dir -> readOn(task -> new Thread(task).start(), dir)),
        named("execute", (Job) dir -> readOn(POOL, dir)),
        named("submit", (Job) dir -> POOL.submit(() -> read(dir.resolve("in"))).get()),
        named(
            "schedule",
            (Job)
                dir ->
                    SCHEDULER
                        .schedule(() -> read(dir.resolve("in")), 1, TimeUnit.MILLISECONDS)
                        .get()),
        named("fork-join pool", (Job) dir -> readOn(FORK_JOIN, dir)),
        named("queue", (Job) dir -> readOn(HAND_MADE::add, dir)),
        named(
            "timer",
            (Job)
                dir ->
                    readOn(
                        task ->
                            TIMER.schedule(
                                new TimerTask() {
                                  @Override
                                  public void run() {
                                    task.run();
                                  }
                                },
                                0),
                        dir)),
        named(
            "future",
            (Job)
                dir ->
                    CompletableFuture.supplyAsync(() -> dir.resolve("in"))
                        .thenApplyAsync(ObservedFixture::read, POOL)
                        .join()),
        named("parallel stream", (Job) ObservedThreadsCases::readInParallel));
  }

  /** The element that reads is never on the calling thread, which waits for it. */
  private static String readInParallel(Path dir) {
    Thread caller = Thread.currentThread();
    CompletableFuture<String> text = new CompletableFuture<>();
    IntStream.range(0, 2)
        .parallel()
        .forEach(
            i -> {
              if (Thread.currentThread() == caller) {
                text.join();
              } else {
                text.complete(read(dir.resolve("in")));
              }
            });
    return text.join();
  }

  @ParameterizedTest
  @MethodSource("workers")
  void whatAnotherThreadReadsForItCounts(Job job) throws Exception {
    assertFollowsItsInput(job);
  }

  @Test
  void whatAVirtualThreadReadsForItCounts() throws Exception {
    assumeTrue(Runtime.version().feature() >= 21);
    assertFollowsItsInput(
        dir -> {
          ExecutorService threads =
              (ExecutorService)
                  Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
          return threads
              .submit(
                  () -> {
                    java.util.concurrent.locks.LockSupport.parkNanos(1);
                    return readOn(threads, dir);
                  })
              .get();
        });
  }

  @Test
  void aMemoizedCallOnAnotherThreadIsInheritedAlsoWhenItHits() throws IOException {
    Path in = write("in", "old");
    Memo1<String, String> inner =
        store.named("inner").function(name -> read(Path.of(name.substring(1))));
    String name = "@" + in;
    assertThat(inner.apply(name)).isEqualTo("old");
    Memo0<String> outer =
        store.named("outer").function0(() -> POOL.submit(() -> inner.apply(name)).get());
    assertThat(outer.get()).isEqualTo("old");
    write("in", "new");
    assertThat(outer.get()).isEqualTo("new");
  }

  @NotKey private static final CountDownLatch STARTED = new CountDownLatch(1);
  @NotKey private static final CountDownLatch OTHERS_ARE_DONE = new CountDownLatch(1);

  @NotKey
  private static final List<ExecutorService> NEW_POOLS =
      List.of(Executors.newSingleThreadExecutor(), new ForkJoinPool(1));

  @Test
  void aPoolsThreadCarriesNothingOverToItsNextTask() throws Exception {
    write("in", "old");
    Path other = write("other", "old");
    Job job =
        dir -> {
          for (ExecutorService pool : NEW_POOLS) {
            readOn(pool, dir);
          }
          STARTED.countDown();
          OTHERS_ARE_DONE.await();
          return 1;
        };
    FutureTask<Object> computation = new FutureTask<>(() -> call(job));
    new Thread(computation).start();
    STARTED.await();
    for (ExecutorService pool : NEW_POOLS) {
      CompletableFuture.runAsync(() -> read(other), pool).join();
    }
    OTHERS_ARE_DONE.countDown();
    computation.get();
    write("other", "new");
    assertThat(computes(job, 1)).isFalse();
  }
}
