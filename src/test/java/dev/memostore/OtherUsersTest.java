package dev.memostore;

import static dev.memostore.testing.Unprivileged.chmod;
import static dev.memostore.testing.Unprivileged.chown;
import static dev.memostore.testing.Unprivileged.give;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Eventually;
import dev.memostore.testing.LogCapture;
import dev.memostore.testing.Unprivileged;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Stores that root and an ordinary user both touch. One child JVM plays the ordinary user. */
@EnabledOnOs(OS.LINUX)
class OtherUsersTest {
  @TempDir static Path scratch;
  private static ChildJvm user;

  private Path dir;

  /** For each line "N DIRECTORY", runs the job and prints one line. */
  static final class Job {

    public static void main(String[] args) {
      new BufferedReader(new InputStreamReader(System.in, UTF_8))
          .lines()
          .map(line -> line.split(" ", 2))
          .forEach(words -> System.out.println(run(Path.of(words[1]), Integer.parseInt(words[0]))));
    }

    /** Calls a function with 0 to n - 1. The results of even numbers are blobs. */
    static String run(Path dir, int n) {
      try (LogCapture log = new LogCapture()) {
        long misses;
        try (MemoStore store = MemoStore.builder(dir).threshold(Duration.ZERO).open()) {
          Memo1<Integer, byte[]> bytes =
              store.named("bytes").function(i -> new byte[i % 2 == 0 ? 100_000 + i : i]);
          IntStream.range(0, n).forEach(bytes::apply);
          misses = store.stats().misses();
        }
        return "computed " + misses + " " + log.warnings();
      } catch (MemoException e) {
        return e.getMessage();
      }
    }
  }

  @BeforeAll
  static void startTheUser() throws IOException {
    user = ChildJvm.start(Unprivileged.command(scratch, Job.class));
  }

  @AfterAll
  static void endTheUser() {
    user.close();
  }

  @BeforeEach
  void makeTheUsersDirectory() throws IOException {
    dir = give(Files.createTempDirectory(scratch, "store")).toRealPath();
  }

  private static String asUser(Path store, int n) {
    user.send(n + " " + store);
    return user.readLine();
  }

  private static void assumeRoot() {
    assumeTrue(Unprivileged.testsRunAsRoot(), "only root can act as two users");
  }

  private List<Path> contents() throws IOException {
    try (Stream<Path> all = Files.walk(dir)) {
      return all.skip(1).toList();
    }
  }

  /** As a program that takes no care of owners leaves them. */
  private void giveToRoot(String names, boolean readable) throws IOException {
    List<Path> chosen =
        contents().stream().filter(file -> dir.relativize(file).toString().matches(names)).toList();
    assertThat(chosen).isNotEmpty();
    for (Path file : chosen) {
      chown(file, 0, 0);
      String others = !readable ? "------" : Files.isDirectory(file) ? "r-xr-x" : "r--r--";
      chmod(file, (Files.isDirectory(file) ? "rwx" : "rw-") + others);
    }
  }

  @Test
  void aStoreThatCannotBeWrittenOpensReadOnlyWithOneWarning() throws IOException {
    asUser(dir, 2);
    chmod(dir, "r-x------");
    try {
      assertThat(asUser(dir, 3))
          .isEqualTo(
              "computed 1 [The store in %s is opened read-only: there is no permission to write to it, or its file system is read-only. New results and removals last for this run alone. Change its permissions, or say readOnly() if that is meant.]",
              dir);
    } finally {
      chmod(dir, "rwx------");
    }
    assertThat(asUser(dir, 3)).isEqualTo("computed 1 []");
  }

  @Test
  void aPlaceWhereNoStoreMayBeCreatedIsRefused() throws IOException {
    chmod(dir, "r-x------");
    assertThat(asUser(dir, 1)).contains("Cannot use", "no permission to write");
    assertThat(asUser(dir.resolve("new"), 1)).contains("Cannot use", "no permission");
    chmod(dir, "---------");
    assertThat(asUser(dir, 1)).contains("Cannot use", "no permission to read");
    assertThat(chmod(dir, "rwx------")).isEmptyDirectory();
  }

  @Test
  void whatRootStoresAndClearsStaysTheOwners() throws IOException {
    assumeRoot();
    assertThat(Job.run(dir, 2)).isEqualTo("computed 2 []");
    for (Path file : contents()) {
      assertThat(Files.getOwner(file)).as("%s", file).isEqualTo(Files.getOwner(dir));
    }
    assertThat(asUser(dir, 4)).isEqualTo("computed 2 []");
    try (MemoStore store = MemoStore.open(dir)) {
      store.clear();
    }
    assertThat(asUser(dir, 4)).isEqualTo("computed 4 []");
    assertThat(asUser(dir, 4)).isEqualTo("computed 0 []");
  }

  @Test
  void aStoreThatRootCreatesInAUsersProjectIsTheUsers() {
    assumeRoot();
    Job.run(dir.resolve("build/memo"), 2);
    assertThat(asUser(dir.resolve("build/memo"), 4)).isEqualTo("computed 2 []");
  }

  @Test
  void filesTakeTheGroupAndItsAccessFromTheDirectory() throws IOException {
    assumeRoot();
    chown(chmod(dir, "rwxrwx---"), 0, Unprivileged.NOBODY);
    Job.run(dir, 2);
    for (Path file : contents()) {
      assertThat(Files.getAttribute(file, "unix:gid")).isEqualTo(Unprivileged.NOBODY);
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .as("%s", file)
          .startsWith(Files.isDirectory(file) ? "rwxrwx" : "rw-rw-");
    }
    assertThat(asUser(dir, 4)).isEqualTo("computed 2 []");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {".*", ".*lock", ".*claims", ".*journal", ".*mirror", ".*uses", ".*blobs.*"})
  void theOwnerKeepsAllResultsAmongFilesThatOnlyRootMayWrite(String names) throws IOException {
    assumeRoot();
    asUser(dir, 2);
    asUser(dir, 2);
    giveToRoot(names, true);
    assertThat(asUser(dir, 4))
        .matches(
            "memostore-blobs".matches(names)
                ? "computed 2 .*Have that user delete [^,]*old.]"
                : "computed 2 \\[]");
    assertThat(asUser(dir, 4)).isEqualTo("computed 0 []");
  }

  @ParameterizedTest
  @CsvSource({
    ".*, 4",
    ".*(journal|mirror), 4",
    ".*table, 4",
    ".*blobs.*, 3",
    ".*blob, 3",
    ".*journal, 2",
    ".*(lock|claims|uses|ignore), 2"
  })
  void theOwnerStoresAgainAmongFilesThatOnlyRootMayRead(String names, int computed)
      throws IOException {
    assumeRoot();
    asUser(dir, 2);
    asUser(dir, 2);
    giveToRoot(names, false);
    assertThat(asUser(dir, 4))
        .startsWith("computed " + computed)
        .matches(".*(belongs to root.*|\\[])")
        .doesNotContain("damaged", "not stored");
    assertThat(asUser(dir, 4)).isEqualTo("computed 0 []");
  }

  @Test
  void nobodyButTheOwnerGivesUpUnreadableResults() throws IOException {
    assumeRoot();
    chown(chmod(dir, "rwxrwxrwx"), 0, 0);
    Job.run(dir, 2);
    giveToRoot(".*", false);
    assertThat(asUser(dir, 2)).contains("computed 2", "opened read-only", "belongs to root");
    assertThat(Job.run(dir, 2)).isEqualTo("computed 0 []");
  }

  @Test
  void aLockFileIsNotReplacedWhileRootHoldsIt() throws Exception {
    assumeRoot();
    asUser(dir, 1);
    giveToRoot(".*lock", true);
    Path lock = dir.resolve("memostore-lock");
    try (FileChannel channel = FileChannel.open(lock, StandardOpenOption.WRITE)) {
      channel.lock();
      user.send("2 " + dir);
      Eventually.holds(() -> Files.exists(dir.resolve("memostore-0000000000000000.part")));
      assertThat(Files.getAttribute(lock, "unix:uid")).isEqualTo(0);
    }
    assertThat(user.readLine()).isEqualTo("computed 1 []");
    assertThat(Files.getAttribute(lock, "unix:uid")).isEqualTo(Unprivileged.NOBODY);
  }
}
