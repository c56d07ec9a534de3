package dev.memostore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Named.named;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.FileHandler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ObservedFilesCases extends ObservedFixture {
  static Stream<?> readers() {
    return Stream.of(
        named(
            "stream",
            (Job)
                dir -> {
                  try (InputStream in = new FileInputStream(dir + "/in")) {
                    return new String(in.readAllBytes(), UTF_8);
                  }
                }),
        named(
            "random access",
            (Job)
                dir -> {
                  try (RandomAccessFile in = new RandomAccessFile(dir + "/in", "r")) {
                    return in.readLine();
                  }
                }),
        named(
            "opened for writing too",
            (Job)
                dir -> {
                  try (RandomAccessFile in = new RandomAccessFile(dir + "/in", "rw")) {
                    return in.readLine();
                  }
                }),
        named("NIO", (Job) dir -> Files.readString(dir.resolve("in"))),
        named(
            "memory map",
            (Job)
                dir -> {
                  try (FileChannel in = FileChannel.open(dir.resolve("in"))) {
                    return UTF_8.decode(in.map(FileChannel.MapMode.READ_ONLY, 0, 3)).toString();
                  }
                }),
        named(
            "asynchronous channel",
            (Job)
                dir -> {
                  try (AsynchronousFileChannel in =
                      AsynchronousFileChannel.open(dir.resolve("in"))) {
                    ByteBuffer bytes = ByteBuffer.allocate(3);
                    in.read(bytes, 0).get();
                    return new String(bytes.array(), UTF_8);
                  }
                }),
        named(
            "URL",
            (Job)
                dir -> {
                  try (InputStream in = dir.resolve("in").toUri().toURL().openStream()) {
                    return new String(in.readAllBytes(), UTF_8);
                  }
                }),
        named(
            "library",
            (Job)
                dir ->
                    com.google.common.io.Files.asCharSource(new File(dir + "/in"), UTF_8).read()),
        named(
            "temporary copy",
            (Job)
                dir -> {
                  Path copy =
                      Files.copy(
                          dir.resolve("in"),
                          Files.createTempDirectory(dir, "work").resolve("copy"));
                  String text = Files.readString(copy);
                  Files.delete(copy);
                  Files.delete(copy.getParent());
                  return text;
                }));
  }

  @ParameterizedTest
  @MethodSource("readers")
  void aFileThatIsReadCountsByItsContent(Job job) throws Exception {
    assertFollowsItsInput(job);
    Files.setLastModifiedTime(temp.resolve("in"), FileTime.fromMillis(1_000_000));
    assertThat(computes(job, "new")).isFalse();
  }

  private Path zip(String text) throws IOException {
    Path next = temp.resolve("next.zip");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(next))) {
      out.putNextEntry(new ZipEntry("entry"));
      out.write(text.getBytes(UTF_8));
    }
    return Files.move(next, temp.resolve("in.zip"), StandardCopyOption.REPLACE_EXISTING);
  }

  @Test
  void aZipFileCountsAlsoWhileTheJdkHasItOpen() throws Exception {
    Job job =
        dir -> {
          try (ZipFile zip = new ZipFile(dir + "/in.zip")) {
            return new String(zip.getInputStream(zip.getEntry("entry")).readAllBytes(), UTF_8);
          }
        };
    try (ZipFile unused = new ZipFile(zip("old").toFile())) {
      assertFollows(job, "old", () -> zip("new"), "new");
    }
  }

  @Test
  void aZipFileSystemCounts() throws Exception {
    zip("old");
    assertFollows(
        dir -> {
          try (FileSystem zip = FileSystems.newFileSystem(dir.resolve("in.zip"))) {
            return Files.readString(zip.getPath("entry"));
          }
        },
        "old",
        () -> zip("new"),
        "new");
  }

  static Stream<Job> tests() {
    return Stream.of(
        dir -> new File(dir + "/in").exists(),
        dir -> Files.exists(dir.resolve("in")),
        dir -> Files.isRegularFile(dir.resolve("in")),
        dir -> Files.isReadable(dir.resolve("in")),
        dir -> List.of(dir.toFile().list()).contains("in"),
        dir -> {
          try (Stream<Path> all = Files.walk(dir, 1)) {
            return all.anyMatch(file -> file.endsWith("in"));
          }
        });
  }

  @ParameterizedTest
  @MethodSource("tests")
  void aTestOrAListingCountsByWhatIsThereAndNotByContent(Job job) throws Exception {
    assertFollows(job, false, () -> write("in", "old"), true);
    write("in", "other");
    assertThat(computes(job, true)).isFalse();
  }

  @Test
  void sizesAndTimesCountWhereTheyAreRead() throws Exception {
    Path file = write("in", "old");
    assertFollows(dir -> Files.size(dir.resolve("in")), 3L, () -> write("in", "longer"), 6L);
    assertFollows(dir -> new File(dir + "/in").length(), 6L, () -> write("in", ""), 0L);
    Files.setLastModifiedTime(file, FileTime.fromMillis(1000));
    assertFollows(
        dir -> Files.getLastModifiedTime(dir.resolve("in")).toMillis(),
        1000L,
        () -> Files.setLastModifiedTime(file, FileTime.fromMillis(2000)),
        2000L);
  }

  static Stream<?> writers() {
    return Stream.of(
        named(
            "NIO",
            (Job)
                dir ->
                    Files.writeString(
                            Files.createDirectories(dir.resolve("a/b")).resolve("out"), "text")
                        != null),
        named(
            "after making room",
            (Job)
                dir -> {
                  File out = new File(dir + "/a/b/out");
                  if (!out.getParentFile().exists()) {
                    out.getParentFile().mkdirs();
                  }
                  if (out.exists()) {
                    out.delete();
                  }
                  out.createNewFile();
                  try (OutputStream to = new FileOutputStream(out)) {
                    to.write("text".getBytes(UTF_8));
                  }
                  return true;
                }),
        named(
            "moved into place",
            (Job)
                dir -> {
                  Path folder = Files.createDirectories(dir.resolve("a/b"));
                  Path part =
                      Files.writeString(
                          File.createTempFile("part", "", folder.toFile()).toPath(), "text");
                  Files.move(part, folder.resolve("out"), StandardCopyOption.ATOMIC_MOVE);
                  return true;
                }),
        named(
            "continued and read back",
            (Job)
                dir -> {
                  Path out =
                      Files.writeString(
                          Files.createDirectories(dir.resolve("a/b")).resolve("out"), "te");
                  Files.writeString(out, "xt", StandardOpenOption.APPEND);
                  return Files.readString(out).equals("text");
                }));
  }

  @ParameterizedTest
  @MethodSource("writers")
  void aFileThatIsWrittenIsAnOutput(Job job) throws Exception {
    Path out = temp.resolve("a/b/out");
    assertFollows(job, true, () -> Files.deleteIfExists(out), true);
    write("a/b/another", "");
    assertThat(computes(job, true)).isFalse();
    Files.writeString(out, "spoiled");
    assertThat(computes(job, true)).isTrue();
    assertThat(out).hasContent("text");
  }

  @Test
  void anArgumentThatIsWrittenIsAnOutputAndTheSecondRunHits() throws IOException {
    Path in = write("in", "old");
    Path out = temp.resolve("out");
    List<Integer> counts = new ArrayList<>();
    for (String change : List.of("", "", "in", "", "out", "")) {
      if (!change.isEmpty()) {
        write(change, "changed " + change);
      }
      reopen();
      store.call(() -> ran(Files.writeString(out, Files.readString(in) + "!")));
      assertThat(out).hasContent(Files.readString(in) + "!");
      counts.add(runs.get());
    }
    assertThat(counts).containsExactly(1, 1, 2, 2, 3, 3);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aFileThatItDeletesMustStayDeleted() throws Exception {
    write("old", "");
    assertFollows(
        dir -> {
          Files.deleteIfExists(dir.resolve("old"));
          return 1;
        },
        1,
        () -> write("old", ""),
        1);
    assertThat(temp.resolve("old")).doesNotExist();
  }

  @Test
  void aFileThatItReadsAndThenChangesIsNeverSkipped() throws Exception {
    write("count", "");
    Job job =
        dir -> {
          Path count = dir.resolve("count");
          return Files.size(Files.writeString(count, Files.readString(count) + "x"));
        };
    assertThat(computes(job, 1L)).isTrue();
    assertThat(computes(job, 2L)).isTrue();
  }

  @Test
  void logsDoNotCount() throws Exception {
    Job job =
        dir -> {
          if (!Files.exists(dir.resolve("job.log"))) {
            Files.createFile(dir.resolve("job.log"));
          }
          Files.writeString(dir.resolve("job.log"), "ran", StandardOpenOption.APPEND);
          FileHandler handler = new FileHandler(dir + "/handler.log");
          handler.publish(new LogRecord(Level.INFO, "ran"));
          handler.close();
          return 1;
        };
    assertThat(computes(job, 1)).isTrue();
    write("job.log", "more");
    write("handler.log", "more");
    assertThat(computes(job, 1)).isFalse();
  }

  @Test
  void rowsThatAreAppendedToADataFileAreWarnedOfOnAHitToo() throws Exception {
    Job job =
        dir -> {
          Files.writeString(dir.resolve("result.csv"), "row", StandardOpenOption.APPEND);
          return 1;
        };
    Path result = write("result.csv", "header");
    assertThat(computes(job, 1)).isTrue();
    write("result.csv", "header");
    assertThat(computes(job, 1)).isFalse();
    assertThat(log.warnings())
        .hasSize(2)
        .allMatch(text -> text.contains("what it appends to " + result + ", so a hit"));
  }

  @Test
  void whatTheJdkAndTheStoreReadForThemselvesIsInNoRecord() throws Exception {
    Path in = write("in", "old");
    Memo1<String, String> inner =
        store.named("inner").function(name -> Files.readString(Path.of(name.substring(1))));
    String name = "@" + in;
    Memo0<List<String>> outer =
        store
            .named("outer")
            .function0(
                () -> {
                  new java.security.SecureRandom().generateSeed(1);
                  var unused = java.time.ZoneId.of("Asia/Kathmandu").getRules();
                  javax.xml.parsers.DocumentBuilderFactory.newInstance().newDocumentBuilder();
                  com.google.common.base.Splitter.on(',')
                      .splitToList(inner.apply(name))
                      .forEach(word -> {});
                  return recorded();
                });
    assertThat(outer.get()).containsExactly(in.toString());
  }

  @Test
  void anInvalidNameFailsAsItDoesWithoutTheAgent() throws Exception {
    assertThat(call(dir -> new File("a\0b").exists())).isEqualTo(false);
    assertThatThrownBy(() -> call(dir -> Files.readString(dir.resolve("missing"))))
        .isInstanceOf(NoSuchFileException.class);
    assertFollowsItsInput(dir -> Files.readString(dir.resolve("in")));
  }
}
