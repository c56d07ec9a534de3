package dev.memostore.internal.disk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.internal.disk.Claims.Claim;
import dev.memostore.internal.entry.Key;
import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.LogCapture;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.logging.Level;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClaimsAcrossProcessesTest {
  @TempDir Path dir;
  private final List<ChildJvm> children = new ArrayList<>();

  /** Obeys lines of the form {@code COMMAND KEY DIRECTORY}, and answers each with its pid. */
  public static final class Worker {
    public static void main(String[] args) throws Exception {
      BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      ExecutorService pool = Executors.newFixedThreadPool(8);
      List<Claim> held = new ArrayList<>();
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        String[] words = line.split(" ", 3);
        Key key = Key.named(words[1]);
        Path dir = Path.of(words[2]);
        Claims claims = Claims.in(dir);
        switch (words[0]) {
          case "hold" -> held.add(claims.acquire(key, "f"));
          case "finish" -> {
            claims.acquire(key, "f").close();
            held.forEach(Claim::close);
          }
          case "finishInPool" -> {
            pool.submit(() -> claims.acquire(key, "f").close()).get();
            held.forEach(Claim::close);
          }
          default -> {
            Callable<Void> job = () -> computeAll(claims, dir);
            for (Future<Void> done : pool.invokeAll(Collections.nCopies(8, job))) {
              done.get();
            }
          }
        }
        System.out.println(ProcessHandle.current().pid());
      }
      pool.shutdown();
    }

    private static Void computeAll(Claims claims, Path dir) throws Exception {
      String self = ProcessHandle.current().pid() + Thread.currentThread().getName();
      for (int i = 0; i < 4; i++) {
        // Half of the threads' outer keys are shared, half are their own.
        String outer = i % 2 == 0 ? self : "outer" + i;
        try (Claim outerClaim = claims.acquire(Key.named(outer), "outer");
            Claim claim = claims.acquire(Key.named("slow" + i), "slow")) {
          Path result = dir.resolve("slow" + i);
          if (!Files.exists(result)) {
            System.out.println("computed slow" + i);
            Thread.sleep(300);
            Files.writeString(result, "");
          }
        }
      }
      return null;
    }
  }

  @AfterEach
  void stopChildren() {
    children.forEach(ChildJvm::close);
  }

  private ChildJvm worker() {
    ChildJvm child = ChildJvm.start(Worker.class);
    children.add(child);
    return child;
  }

  private static String hold(ChildJvm child, String key, Path dir) {
    child.send("hold " + key + " " + dir);
    String pid = child.readLine();
    assertThat(pid).isNotNull();
    return pid;
  }

  /** Shows that the child, which is known to be up, cannot have the key until the release. */
  private void assertExcluded(ChildJvm child, String key, Claim claim) throws Exception {
    hold(child, "warm-up", dir);
    Future<String> answer = CompletableFuture.supplyAsync(() -> hold(child, key, dir));
    assertThatThrownBy(() -> answer.get(400, MILLISECONDS)).isInstanceOf(TimeoutException.class);
    claim.close();
    assertThat(answer.get()).isNotNull();
  }

  @Test
  void eightProcessesOfEightThreadsComputeEachKeyOnce() {
    for (int i = 0; i < 8; i++) {
      worker();
    }
    children.forEach(child -> hold(child, "up" + children.indexOf(child), dir));
    children.forEach(child -> child.send("race - " + dir));
    assertThat(children)
        .flatMap(child -> child.finish().succeeded().lines())
        .filteredOn(line -> line.startsWith("computed"))
        .containsExactlyInAnyOrder(
            "computed slow0", "computed slow1", "computed slow2", "computed slow3");
  }

  @Test
  void aWaiterNamesTheOwnerAndTakesOverWhenItIsKilled() throws Exception {
    try (LogCapture log = new LogCapture();
        Claims claims = new Claims(dir, Duration.ZERO)) {
      claims.acquire(Key.named("takes the first seat"), "f").close();
      ChildJvm owner = worker();
      String pid = hold(owner, "a", dir);
      Future<Claim> waiter =
          CompletableFuture.supplyAsync(() -> claims.acquire(Key.named("a"), "f"));
      while (log.at(Level.INFO).isEmpty()) {
        Thread.sleep(5);
      }
      assertThat(log.at(Level.INFO).get(0)).endsWith("which process " + pid + " is computing.");
      assertThat(waiter).isNotDone();
      owner.kill();
      assertExcluded(worker(), "a", waiter.get());
    }
  }

  @Test
  void aRingOfProcessesOverSeveralStoresFinishes() throws Exception {
    for (int i = 0; i < 3; i++) {
      hold(worker(), "k" + i, Files.createDirectory(dir.resolve("store" + i)));
    }
    for (int i = 0; i < 3; i++) {
      int next = (i + 1) % 3;
      children.get(i).send("finish k" + next + " " + dir.resolve("store" + next));
    }
    assertThat(children).map(ChildJvm::readLine).doesNotContainNull();
  }

  @Test
  void ownersWhosePoolsWaitForEachOthersKeysFinish() {
    hold(worker(), "a", dir);
    hold(worker(), "b", dir);
    children.get(0).send("finishInPool b " + dir);
    children.get(1).send("finishInPool a " + dir);
    assertThat(children).map(ChildJvm::readLine).doesNotContainNull();
    assertThat(dir.resolve("memostore-waits")).isEmptyDirectory();
  }

  @Test
  void aCycleEndsEvenIfNoticesCannotBeWritten() throws Exception {
    Files.createFile(dir.resolve("memostore-waits"));
    hold(worker(), "a", dir);
    hold(worker(), "b", dir);
    children.get(0).send("finish b " + dir);
    children.get(1).send("finish a " + dir);
    assertThat(children).map(ChildJvm::readLine).doesNotContainNull();
  }

  @Test
  void aClaimSurvivesInterruptsAndTheClosingOfOtherStores() throws Exception {
    try (Claims claims = Claims.in(dir)) {
      Thread.currentThread().interrupt();
      Claim claim = claims.acquire(Key.named("a"), "f");
      try (Claims other = Claims.in(dir)) {
        other.acquire(Key.named("b"), "f").close();
      }
      assertThat(Thread.interrupted()).isTrue();
      assertExcluded(worker(), "a", claim);
    }
  }

  @Test
  void aClaimSurvivesTheClosingOfAnotherCopyOfTheLibrary() throws Exception {
    URL[] library = {Claims.class.getProtectionDomain().getCodeSource().getLocation()};
    try (Claims claims = Claims.in(dir);
        URLClassLoader loader = new URLClassLoader(library, null)) {
      Claim claim = claims.acquire(Key.named("a"), "f");
      Class<?> type = loader.loadClass(Claims.class.getName());
      Class<?> keyType = loader.loadClass(Key.class.getName());
      Object key = keyType.getMethod("of", byte[].class).invoke(null, Key.named("b").bytes());
      try (AutoCloseable copy =
          (AutoCloseable) type.getMethod("in", Path.class).invoke(null, dir)) {
        ((AutoCloseable) type.getMethod("acquire", keyType, String.class).invoke(copy, key, "f"))
            .close();
      }
      assertExcluded(worker(), "a", claim);
    }
  }

  @Test
  void claimsMoveToARecreatedDirectory() throws Exception {
    try (Claims claims = Claims.in(dir)) {
      claims.acquire(Key.named("a"), "f").close();
      Files.delete(dir.resolve("memostore-claims"));
      Files.delete(dir);
      Files.createDirectory(dir);
      while (!Files.exists(dir.resolve("memostore-claims"))) {
        claims.acquire(Key.named("a"), "f").close();
      }
      assertExcluded(worker(), "a", claims.acquire(Key.named("a"), "f"));
    }
  }
}
