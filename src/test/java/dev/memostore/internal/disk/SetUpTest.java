package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.bytesIn;
import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memostore.MemoException;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SetUpTest {
  @TempDir Path temp;
  private final Stores stores = new Stores();

  private static void assumePosix() {
    assumeTrue(FileSystems.getDefault().supportedFileAttributeViews().contains("posix"));
  }

  private static String permissions(Path path) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(path));
  }

  private void fill(Path dir) throws IOException {
    try (Disk disk = stores.open(dir)) {
      for (int number = 0; number < 100; number++) {
        put(disk, number % 2 == 0 ? "even" : "odd", number, number < 2 ? Stores.BLOB : 10_000);
      }
    }
  }

  @Test
  void aNewDirectoryIsPrivateAndTagged() throws IOException {
    assumePosix();
    Path dir = temp.resolve("new/store");
    stores.open(dir).close();
    assertThat(permissions(dir)).isEqualTo("rwx------");
    assertThat(dir.resolve("CACHEDIR.TAG"))
        .content()
        .startsWith("Signature: 8a477f597d28d172789f06886806bc55");
    assertThat(dir.resolve(".gitignore")).content().contains("\n/memostore-*\n");
    assertThat(Disk.isStore(dir)).isTrue();
    assertThat(Disk.isStore(temp)).isFalse();
  }

  @Test
  void aDirectoryOfTheUsersIsNeitherTaggedNorChanged() throws IOException {
    assumePosix();
    Files.setPosixFilePermissions(temp, PosixFilePermissions.fromString("rwxr-x---"));
    for (String name :
        List.of("a.table", "memostore-notes.tmp", "waits/list", "memostore-blobs/mine.blob")) {
      Files.createDirectories(temp.resolve(name).getParent());
      Files.writeString(temp.resolve(name), name);
    }
    Map<Path, String> before = Stores.fingerprint(temp);
    fill(temp);
    assertThat(temp.resolve(".gitignore")).doesNotExist();
    assertThat(temp.resolve("CACHEDIR.TAG")).doesNotExist();
    try (Disk disk = stores.open(temp)) {
      disk.clear(null);
    }
    Disk.delete(temp);
    assertThat(Stores.fingerprint(temp)).isEqualTo(before);
    assertThat(permissions(temp)).isEqualTo("rwxr-x---");
  }

  @Test
  void deletingKeepsAnIgnoreFileThatTheUserEdited() throws IOException {
    fill(temp);
    Files.writeString(temp.resolve(".gitignore"), "*.log\n", StandardOpenOption.APPEND);
    Disk.delete(temp);
    assertThat(filesIn(temp)).containsExactly(temp.resolve(".gitignore"));
  }

  @Test
  void deletingRemovesTheDirectoryWithTheFilesOfClaims() throws IOException {
    Path dir = temp.resolve("store");
    fill(dir);
    Files.createFile(dir.resolve("memostore-claims"));
    Files.createFile(Files.createDirectory(dir.resolve("memostore-waits")).resolve("3"));
    Disk.delete(dir);
    assertThat(dir).doesNotExist();
    Disk.delete(dir);
    Disk.delete(temp);
    assertThat(temp).isEmptyDirectory();
  }

  @Test
  void clearingReturnsTheSpace() throws IOException {
    fill(temp);
    try (Disk disk = stores.open(temp)) {
      long full = disk.inventory().sizeOnDisk();
      assertThat(full).isEqualTo(bytesIn(temp));
      disk.clear("odd");
      assertThat(disk.inventory().usage()).containsOnlyKeys("even");
      assertThat(bytesIn(temp)).isLessThan(full / 2 + 1000);
      disk.clear(null);
      assertThat(bytesIn(temp)).isLessThan(1000);
    }
  }

  @Test
  void replacedTablesAreUnmappedAtOnce() throws IOException {
    Path maps = Path.of("/proc/self/maps");
    assumeTrue(Files.exists(maps));
    fill(temp);
    String prefix = temp.toRealPath().toString();
    try (Disk disk = stores.open(temp)) {
      assertThat(Files.readString(maps)).contains(prefix);
      disk.clear(null);
      assertThat(Files.readString(maps)).doesNotContain(prefix);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFileIsRefused(Disk.Access access) throws IOException {
    Path file = Files.writeString(temp.resolve("file"), "mine");
    assertThatThrownBy(() -> stores.open(file, access))
        .isInstanceOf(MemoException.class)
        .hasMessage(
            "Cannot use %s as a store: it is not a directory. Choose another path, or remove it.",
            file);
    assertThatThrownBy(() -> stores.open(file.resolve("below"))).isInstanceOf(MemoException.class);
    assertThatThrownBy(() -> Disk.delete(file)).isInstanceOf(MemoException.class);
    assertThat(file).hasContent("mine");
  }

  @ParameterizedTest
  @EnumSource
  void aNewerFormatIsRefused(Disk.Access access) throws IOException {
    fill(temp);
    Files.move(temp.resolve("memostore-format-1"), temp.resolve("memostore-format-2"));
    Map<Path, String> before = Stores.fingerprint(temp);
    assertThatThrownBy(() -> stores.open(temp, access))
        .isInstanceOf(MemoException.class)
        .hasMessageContainingAll("format 2", "Upgrade memostore");
    assertThatThrownBy(() -> Disk.delete(temp)).isInstanceOf(MemoException.class);
    assertThat(Stores.fingerprint(temp)).isEqualTo(before);
  }

  @Test
  void anOpenStoreThatALaterReleaseTakesOverIsLeftAlone() throws IOException {
    Map<Path, String> upgraded;
    try (Disk disk = stores.open(temp)) {
      put(disk, "f", 1, 10);
      Files.move(temp.resolve("memostore-format-1"), temp.resolve("memostore-format-2"));
      Files.writeString(temp.resolve("memostore-7000000000000000.journal"), "of format 2");
      Files.delete(filesIn(temp, ".journal").stream().sorted().findFirst().orElseThrow());
      upgraded = Stores.fingerprint(temp);
      assertThatThrownBy(() -> put(disk, "f", 2, 10))
          .isInstanceOf(IOException.class)
          .hasMessageContainingAll("format 2", "Upgrade memostore");
      assertThat(disk.get(Stores.key(1))).isNull();
    }
    assertThat(Stores.fingerprint(temp)).isEqualTo(upgraded);
    assertThat(stores.faults).singleElement().asString().contains("no longer used", "format 2");
  }

  @Test
  void aMistakeCreatesNothing() {
    assertThatThrownBy(() -> stores.open(temp.resolve("typo"), Disk.Access.EXISTING))
        .hasMessageContaining("no such directory");
    assertThatThrownBy(() -> stores.open(temp, Disk.Access.EXISTING))
        .hasMessageContaining("holds no store");
    assertThatThrownBy(() -> stores.open(temp.resolve("store"), 0))
        .hasMessage("The size limit of a store must be positive, but is 0.");
    assertThatThrownBy(() -> stores.open(temp.resolve("parent").resolve("x".repeat(300))))
        .isInstanceOf(MemoException.class);
    assertThat(temp).isEmptyDirectory();
  }

  @Test
  void deletingFollowsNoLinkInThePlaceOfTheWaits() throws IOException {
    assumePosix();
    Path dir = temp.resolve("store");
    fill(dir);
    Path own = Files.createFile(Files.createDirectory(temp.resolve("own")).resolve("0"));
    Files.createSymbolicLink(dir.resolve("memostore-waits"), own.getParent());
    Disk.delete(dir);
    assertThat(own).exists();
  }
}
