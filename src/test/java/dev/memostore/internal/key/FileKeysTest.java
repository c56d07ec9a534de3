package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.FUNCTION;
import static dev.memostore.internal.key.Keys.MAKER;
import static dev.memostore.internal.key.Keys.NONE;
import static dev.memostore.internal.key.Keys.assertDistinctKeys;
import static dev.memostore.internal.key.Keys.call;
import static dev.memostore.internal.key.Keys.keyOf;
import static dev.memostore.internal.key.Keys.refusalOf;
import static dev.memostore.internal.key.Keys.subject;
import static dev.memostore.internal.key.Keys.withOutputs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.ByName;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.disk.Claims;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.KeyContext;
import dev.memostore.internal.key.Keys.Job;
import dev.memostore.internal.key.Keys.MapNotes;
import dev.memostore.internal.key.Signature.Role;
import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class FileKeysTest {
  @TempDir Path dir;

  /** Prints the key of the directory "data", by its relative name. */
  public static void main(String[] args) {
    System.out.println(keyOf(Path.of("data")));
  }

  @Test
  void aFileCountsByNameAndContentButNotByItsTimes() throws IOException {
    Path file = write("in.csv", "1");
    CallKey before = call(FUNCTION, file);
    Files.setLastModifiedTime(file, FileTime.fromMillis(1000));
    assertThat(call(FUNCTION, file)).isEqualTo(before);
    assertDistinctKeys(file, file.toFile(), file.toString(), write("copy.csv", "1"));

    write("in.csv", "2");
    CallKey after = call(FUNCTION, file);
    assertThat(after).isNotEqualTo(before);
    assertThat(after.key()).isNotEqualTo(before.key());
    assertThat(after.call()).isEqualTo(before.call());
    assertThat(after.inputs()).extracting(FileState::path).containsExactly(file);
    assertThat(MAKER.differenceFrom(before, FUNCTION, new Object[] {file}))
        .isEqualTo("the file " + file);
  }

  @Test
  void swappingTheContentsOfTwoFilesChangesTheKey() throws IOException {
    Key before = keyOf(Set.of(write("a", "1"), write("b", "2").toFile()));
    assertThat(keyOf(Set.of(write("a", "2"), write("b", "1").toFile()))).isNotEqualTo(before);
  }

  @Test
  void everyChangeToATreeChangesTheKey() throws IOException {
    Path tree = dir.resolve("tree");
    List<Key> keys = new ArrayList<>(List.of(keyOf(tree)));
    List<Job> changes =
        List.of(
            () -> write("tree", ""),
            () -> Files.deleteIfExists(tree) ? Files.createDirectory(tree) : null,
            () -> Files.createDirectory(tree.resolve("sub")),
            () -> write("tree/sub/a", ""),
            () -> write("tree/sub/a", "1"),
            () -> Files.move(tree.resolve("sub/a"), tree.resolve("sub/b")),
            () -> Files.move(tree.resolve("sub/b"), tree.resolve("b")));
    for (Job change : changes) {
      Assertions.assertDoesNotThrow(change::run);
      keys.add(keyOf(tree));
    }
    assertThat(keys).doesNotHaveDuplicates();
  }

  @Test
  void byNameReachesEveryPathBelowItAndNoOther() throws IOException {
    record Inputs(@ByName List<Path> named, List<Path> read) {}
    List<Path> paths = List.of(write("a", "1"));
    assertThat(call(FUNCTION, new Inputs(paths, List.of())).inputs()).isEmpty();
    assertThat(call(FUNCTION, new Inputs(paths, paths)).inputs()).hasSize(1);
    Subject subject = subject("job", () -> 1, true, false, Role.BY_NAME, Role.VALUE);
    List<Path> many = Collections.nCopies(50, paths.get(0));
    assertThat(call(subject, many, 1).inputs()).isEmpty();
    assertThat(call(subject, many, many).inputs()).hasSize(1);
  }

  @Test
  void anOutputCountsByNameWhereverItIsMet() throws IOException {
    Path out = dir.resolve("in/made/out.csv");
    Path in = write("in/a.csv", "1").getParent();
    Path alias = in.resolve("../in/made/out.csv");
    Subject declared = withOutputs(subject(() -> List.of(in, out, alias)), out);
    Subject annotated = subject("job", () -> 1, true, false, Role.VALUE, Role.OUTPUT);
    Object[] args = {in, List.of(out.toFile())};
    CallKey first = call(declared);
    CallKey second = call(annotated, args);
    assertThat(first.outputs()).containsExactly(out);
    assertThat(second.outputs()).containsExactly(out);

    write("in/made/out.csv", "result");
    assertThat(MAKER.differenceFrom(first, declared, NONE)).isNull();
    assertThat(MAKER.differenceFrom(second, annotated, args)).isNull();
    write("in/made/other.csv", "");
    assertThat(MAKER.differenceFrom(first, declared, NONE))
        .isEqualTo("the folder " + in + " (last written: " + Path.of("made/other.csv") + ")");
    assertThat(call(withOutputs(FUNCTION, out))).isNotEqualTo(call(withOutputs(FUNCTION, in)));
  }

  @Test
  void aDirectoryThatIsMadeForAnOutputIsNoChange() throws IOException {
    Subject job = withOutputs(FUNCTION, dir.resolve("build/out.csv"));
    CallKey before = call(job, dir.resolve("build"));
    write("build/out.csv", "result");
    assertThat(call(job, dir.resolve("build"))).isEqualTo(before);
  }

  @Test
  void theFilesOfARealStoreAreAllKnown() throws IOException {
    Path store = Files.createDirectory(dir.resolve("memo"));
    FileDigests files = new FileDigests(new MapNotes(), store);
    FileState empty = files.stateOf(store);
    try (Disk disk =
            Disk.open(
                store,
                new Disk.Options(
                    Disk.Access.CREATE,
                    OptionalLong.empty(),
                    Clock.systemUTC(),
                    Assertions::fail));
        Claims claims = Claims.in(disk.directory())) {
      claims.acquire(KeyContext.NONE, "job").close();
      disk.updateNote("", Key.named("note"), old -> new byte[1]);
      disk.settingIfAbsent("salt", new byte[1]);
      assertThat(store).isNotEmptyDirectory();
      assertThat(files.stateOf(store)).isEqualTo(empty);
    }
  }

  @Test
  void theStoresFilesNeverCountButTheUsersBesideThemDo() throws IOException {
    Path store = dir.resolve(".cache/memo");
    FileDigests files = new FileDigests(new MapNotes(), store);
    FileState around = files.stateOf(dir);
    Files.createDirectories(store);
    FileState itself = files.stateOf(store);
    for (String name :
        List.of(
            "memostore-lock", "memostore-blobs/1.blob", "memostore-claims", "memostore-waits/1")) {
      write(".cache/memo/" + name, "x");
    }
    assertThat(files.stateOf(dir)).isEqualTo(around);
    assertThat(files.stateOf(store)).isEqualTo(itself);
    for (String name : List.of("in.csv", "memostore-notes.txt", ".gitignore", "waits/0")) {
      FileState before = files.stateOf(store);
      write(".cache/memo/" + name, "x");
      assertThat(files.stateOf(store)).as(name).isNotEqualTo(before);
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void linksAreFollowedAndLoopsEnd() throws IOException {
    Path tree = Files.createDirectories(dir.resolve("tree/sub")).getParent();
    Files.createSymbolicLink(tree.resolve("sub/up"), Path.of(".."));
    Path self = Files.createSymbolicLink(tree.resolve("self"), Path.of("self"));
    Files.createSymbolicLink(tree.resolve("outside"), Path.of("../target"));
    Key broken = keyOf(tree);
    Path target = write("target", "1");
    Key one = keyOf(tree);
    write("target", "2");
    assertThat(List.of(broken, one, keyOf(tree))).doesNotHaveDuplicates();
    assertThat(call(FUNCTION, self, target.resolve("below")).inputs())
        .extracting(FileState::digest)
        .containsExactly(FileState.MISSING, FileState.MISSING);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aPipeIsRefusedWithoutBeingOpened() throws Exception {
    Path pipe = dir.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    String message =
        "Cannot build a key for Billing.invoice: argument 1 cannot be keyed by content. "
            + pipe
            + " is a pipe, socket or device, which reading would use up. Copy its content to a file, or mark the path @ByName.";
    assertThat(refusalOf(pipe)).isEqualTo(message);
    assertThat(refusalOf(dir)).isEqualTo(message);
  }

  @Test
  void aTreePastTheLimitIsRefusedBeforeAnyFileIsRead() throws IOException {
    MapNotes notes = new MapNotes();
    FileDigests files =
        new FileDigests(notes, null, Clock.offset(Clock.systemUTC(), Duration.ofHours(1)), 2);
    write("a", "");
    write("b", "");
    Path third = write("c", "");
    assertThatThrownBy(() -> files.stateOf(dir))
        .hasMessage(
            dir
                + " holds more than 2 files and directories. Pass the files that are read, leave the rest out with ignoreFiles(...), or mark the path @ByName, after which no change in it is noticed.");
    assertThat(notes.notes).isEmpty();
    Files.delete(third);
    assertThat(files.stateOf(dir).digest()).isNotEqualTo(FileState.MISSING);
  }

  @Test
  void pathsInArchivesCountByArchiveAndContent() throws IOException {
    try (FileSystem one = FileSystems.newFileSystem(dir.resolve("1.zip"), Map.of("create", true));
        FileSystem two = FileSystems.newFileSystem(dir.resolve("2.zip"), Map.of("create", true))) {
      Path first = Files.writeString(one.getPath("/a"), "1");
      Path second = Files.writeString(two.getPath("/a"), "1");
      Subject writer = withOutputs(FUNCTION, dir.resolve("out"));
      CallKey files = call(writer, first, second);
      CallKey tree = call(writer, two.getPath("/"));
      Files.writeString(second, "2");
      assertThat(call(writer, first, second)).isNotEqualTo(files);
      assertThat(call(writer, two.getPath("/"))).isNotEqualTo(tree);
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aCheckoutElsewhereUnderAnotherLocaleHasTheSameKey() throws Exception {
    List<String> keys = new ArrayList<>();
    for (String locale : List.of("C", "C.UTF-8")) {
      Path checkout = write(locale + "/data/a.csv", "1").getParent().getParent();
      // By URI, so that the names are these bytes whatever this JVM's own locale is.
      for (String name : List.of("%C3%A9", "%C3%A8")) {
        Files.writeString(Path.of(URI.create(checkout.toUri() + "data/" + name)), name);
      }
      ProcessBuilder child = ChildJvm.command(FileKeysTest.class).directory(checkout.toFile());
      child.environment().put("LC_ALL", locale);
      keys.add(ChildJvm.run(child).succeeded().out());
    }
    assertThat(keys.get(0)).hasSize(41).isEqualTo(keys.get(1));
  }

  private Path write(String name, String content) throws IOException {
    Files.createDirectories(dir.resolve(name).getParent());
    return Files.writeString(dir.resolve(name), content);
  }
}
