package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.RedisServer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RestoreOutputsTest extends StoreFixture {
  private Path input;
  private Path site;

  @BeforeEach
  void writeInput() throws IOException {
    input = write("input.txt", "home");
    site = temp.resolve("out/site");
  }

  private static List<String> render(Path input, Path site) throws IOException {
    String page = Files.readString(input);
    Files.createDirectories(site.resolve("empty"));
    Files.writeString(Files.createDirectories(site.resolve("pages")).resolve(page + ".html"), page);
    Files.write(site.resolve("large.bin"), new byte[1_500_000]);
    Files.setPosixFilePermissions(
        Files.writeString(site.resolve("run.sh"), "echo " + page),
        PosixFilePermissions.fromString("rwx------"));
    Files.deleteIfExists(site.resolve("latest"));
    Files.createSymbolicLink(site.resolve("latest"), Path.of("pages", page + ".html"));
    return new ArrayList<>(List.of(page));
  }

  private List<String> build() throws IOException {
    Path from = input;
    Path to = site;
    return store.named("site").outputs(to).restoreOutputs().call(() -> ran(render(from, to)));
  }

  private void export(Path file) throws IOException {
    store
        .named("export")
        .outputs(file)
        .restoreOutputs()
        .run(() -> ran(Files.writeString(file, "content")));
  }

  private static Map<String, String> contentOf(Path folder) throws IOException {
    Map<String, String> all = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.toList()) {
        all.put(
            folder.relativize(path).toString(),
            Files.isSymbolicLink(path)
                ? "link to " + Files.readSymbolicLink(path)
                : Files.isDirectory(path)
                    ? "folder"
                    : Arrays.hashCode(Files.readAllBytes(path))
                        + PosixFilePermissions.toString(Files.getPosixFilePermissions(path)));
      }
    }
    return all;
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }

  @Test
  void aDeletedFolderComesBackWithItsModesLinksAndResult() throws IOException {
    build();
    Map<String, String> made = contentOf(temp.resolve("out"));
    delete(temp.resolve("out"));
    reopen();
    assertThat(build()).containsExactly("home");
    assertThat(contentOf(temp.resolve("out"))).isEqualTo(made);
    assertThat(runs).hasValue(1);
    assertThat(store.stats().bytes()).isGreaterThan(1_500_000);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void onlyWhatDiffersIsReplacedAndWhatWasAddedGoes() throws IOException {
    build();
    Map<String, String> made = contentOf(site);
    Object large = Files.getAttribute(site.resolve("large.bin"), "fileKey");
    Files.writeString(site.resolve("pages/home.html"), "edit");
    Files.setPosixFilePermissions(
        site.resolve("run.sh"), PosixFilePermissions.fromString("rw-------"));
    Files.writeString(Files.createDirectories(site.resolve("new/deep")).resolve("stray"), "");
    Files.delete(site.resolve("empty"));
    Files.writeString(site.resolve("empty"), "now a file");
    Files.delete(site.resolve("latest"));
    Files.createDirectories(site.resolve("latest/now a folder"));
    build();
    assertThat(contentOf(site)).isEqualTo(made);
    assertThat(Files.getAttribute(site.resolve("large.bin"), "fileKey")).isEqualTo(large);
    assertThat(runs).hasValue(1);
  }

  @Test
  void aFileIsReplacedInOneStepAndLeavesNothingBesideIt() throws IOException {
    Path file = Files.createDirectory(temp.resolve("out")).resolve("file.txt");
    export(file);
    Files.writeString(file, "edit");
    try (InputStream reader = Files.newInputStream(file)) {
      export(file);
      assertThat(reader).hasContent("edit");
    }
    assertThat(file).hasContent("content");
    assertThat(contentOf(file.getParent())).containsOnlyKeys("", "file.txt");
    assertThat(runs).hasValue(1);
  }

  @Test
  void goingBackToAnEarlierInputBringsBackItsOutputs() throws IOException {
    build();
    Map<String, String> first = contentOf(site);
    write("input.txt", "news");
    build();
    write("input.txt", "home");
    build();
    assertThat(contentOf(site)).isEqualTo(first);
    assertThat(runs).hasValue(2);
  }

  @Test
  void anotherMachineGetsTheOutputsFromTheServer() throws IOException {
    try (RedisServer redis = RedisServer.start()) {
      reopen(builder -> builder.remote(redis.uri(), EncryptionTest.SECRET));
      build();
      store.close();
      Map<String, String> made = contentOf(site);
      delete(site);
      store =
          open(
              MemoStore.builder(temp.resolve("other"))
                  .clock(clock)
                  .remote(redis.uri(), EncryptionTest.SECRET));
      build();
      store.close();
      assertThat(contentOf(site)).isEqualTo(made);
      assertThat(runs).hasValue(1);
    }
  }

  @Test
  void nothingIsWrittenThroughALinkThatTookAnOutputsPlace() throws IOException {
    Path elsewhere = Files.createDirectory(temp.resolve("elsewhere"));
    Path precious = Files.writeString(elsewhere.resolve("home.html"), "precious");
    Path file = temp.resolve("file.txt");
    build();
    export(file);
    delete(site.resolve("pages"));
    Files.createSymbolicLink(site.resolve("pages"), elsewhere);
    for (Path path : List.of(site.resolve("run.sh"), file)) {
      Files.delete(path);
      Files.createSymbolicLink(path, precious);
    }
    Map<String, String> before = contentOf(elsewhere);
    build();
    export(file);
    assertThat(contentOf(elsewhere)).isEqualTo(before);
    assertThat(site.resolve("pages/home.html")).hasContent("home");
    assertThat(runs).hasValue(2);
  }

  @Test
  void anOutputThatWasALinkAllAlongStaysOne() throws IOException {
    Path disk = Files.createDirectory(temp.resolve("large disk"));
    site = Files.createSymbolicLink(temp.resolve("site"), disk);
    build();
    Files.delete(disk.resolve("run.sh"));
    build();
    assertThat(site).isSymbolicLink();
    assertThat(disk.resolve("run.sh")).hasContent("echo home");
    assertThat(runs).hasValue(1);
  }

  @Test
  void anEditToAFileThatTheJobDidNotWriteIsNeverUndone() throws IOException {
    Path notes = Files.writeString(Files.createDirectories(site).resolve("notes.txt"), "draft");
    build();
    Files.delete(site.resolve("run.sh"));
    build();
    assertThat(runs).hasValue(1);
    Files.writeString(notes, "final");
    build();
    Files.writeString(site.resolve("more notes.txt"), "new");
    build();
    assertThat(notes).hasContent("final");
    assertThat(site.resolve("more notes.txt")).exists();
    assertThat(runs).hasValue(3);
  }

  @Test
  void ignoredFilesAndAStoreInTheFolderAreLeftAlone() throws IOException {
    store =
        open(
            MemoStore.builder(site.resolve(".memo"))
                .threshold(Duration.ZERO)
                .ignoreFiles("**/*.log"));
    build();
    Path own = Files.writeString(site.resolve("own.log"), "mine");
    Files.delete(site.resolve("run.sh"));
    build();
    assertThat(own).exists();
    assertThat(runs).hasValue(1);
    assertThat(store.stats().entries()).isEqualTo(1);
    assertThat(store.stats().bytes()).isLessThan(2_000_000);
  }

  @Test
  void askingWhetherItIsStoredWritesNothing() throws IOException {
    Path file = temp.resolve("file.txt");
    Memo0<Long> job =
        store
            .named("job")
            .outputs(file)
            .restoreOutputs()
            .function0(() -> Files.size(Files.writeString(file, "abc")));
    job.get();
    Files.delete(file);
    assertThat(job.isStored()).isTrue();
    assertThat(file).doesNotExist();
  }

  @Test
  void damagedContentIsComputedAgain() throws IOException {
    build();
    Map<String, String> made = contentOf(site);
    delete(site);
    try (Stream<Path> blobs = Files.list(directory().resolve("memostore-blobs"))) {
      Path blob = blobs.findFirst().orElseThrow();
      byte[] bytes = Files.readAllBytes(blob);
      bytes[bytes.length / 2] ^= 1;
      Files.write(blob, bytes);
    }
    build();
    assertThat(contentOf(site)).isEqualTo(made);
    assertThat(runs).hasValue(2);
  }

  @Test
  void outputsCountTowardTheSizeLimit() throws IOException {
    reopen(builder -> builder.maxDiskBytes(1_000_000));
    build();
    assertThat(reasons(MemoEvent.Kind.SKIPPED)).containsExactly(Reason.TOO_LARGE);
  }

  @Test
  void withoutTheOptionAMissingOutputIsComputedAgain() throws IOException {
    Path file = temp.resolve("file.txt");
    Body.Run<IOException> job = () -> ran(Files.writeString(file, "content"));
    store.named("job").outputs(file).restoreOutputs().run(job);
    for (int run = 0; run < 2; run++) {
      Files.delete(file);
      store.named("job").outputs(file).run(job);
    }
    assertThat(runs).hasValue(3);
  }

  @Test
  void aLoopGetsBackTheOutputsOfItsStoredState() throws IOException {
    Path file = temp.resolve("steps.txt");
    Named named = store.named("log").outputs(file).restoreOutputs();
    Body.Step<Integer, IOException> step =
        (sum, i) -> {
          Files.writeString(
              file, "" + ran(i), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
          return sum + i;
        };
    named.iterate(0, 3, step);
    Files.writeString(file, "half a step", StandardOpenOption.APPEND);
    assertThat(named.iterate(0, 5, step)).isEqualTo(10);
    assertThat(file).hasContent("01234");
    assertThat(runs).hasValue(5);
  }

  @Test
  void theOptionIsRefusedWhereItCannotWork() {
    assertThatThrownBy(() -> store.named("job").restoreOutputs().call(() -> 1))
        .isInstanceOf(MemoException.class)
        .hasMessage(
            "Cannot restore the outputs of job: it declares none. Name them with outputs(...).");
    assertThatThrownBy(
            () -> store.named("job").outputs(site).restoreOutputs().stream(Stream::empty))
        .isInstanceOf(MemoException.class)
        .hasMessageContaining("a stream");
  }
}
