package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.read;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.MappedFile;
import dev.memostore.internal.disk.file.NoLocksException;
import dev.memostore.internal.disk.file.OpenFile;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** File systems that lack something. */
class LimitedFileSystemsTest {
  @TempDir Path temp;
  private final Stores stores = new Stores();

  private void fill() throws IOException {
    try (Disk disk = stores.open(temp)) {
      for (int number = 0; number < 300; number++) {
        put(disk, "f", number, 5000);
      }
    }
  }

  @Test
  void withoutMemoryMapsEverythingWorksAfterOneWarning() throws IOException {
    fill();
    stores.files =
        new FileOps() {
          @Override
          public MappedFile map(Path file) throws IOException {
            throw new IOException("No such device");
          }
        };
    try (Disk disk = stores.open(temp)) {
      put(disk, "f", 300, 5000);
      disk.remove("f", key(0));
      disk.clear("other");
    }
    assertThat(stores.faults).singleElement().asString().contains("Cannot map", "No such device");
    for (Stores reader : List.of(stores, new Stores())) {
      try (Disk disk = reader.open(temp)) {
        assertThat(read(disk, 0)).isNull();
        for (int number = 1; number <= 300; number++) {
          assertThat(read(disk, number)).isEqualTo(value(number, 5000));
        }
        assertThat(disk.inventory().verify(false, checked -> {}).problems()).isEmpty();
      }
    }
  }

  @Test
  void withoutLocksResultsAreServedAndTheWarningNamesLocks() throws IOException {
    fill();
    stores.files =
        new FileOps() {
          @Override
          public OpenFile open(Path file, boolean writable) throws IOException {
            return new OpenFile(file, writable) {
              @Override
              protected FileLock tryLock(boolean shared) throws IOException {
                throw new NoLocksException(file, new IOException("No locks available"));
              }
            };
          }
        };
    stores.open(temp.resolve("new")).close();
    assertThat(stores.faults)
        .singleElement()
        .asString()
        .contains("No locks available", "mount this one with locks")
        .doesNotContain("free space");
    try (Disk disk = stores.open(temp)) {
      assertThat(read(disk, 1)).isEqualTo(value(1, 5000));
      assertThatThrownBy(() -> put(disk, "f", 300, 1)).hasMessageContaining("with locks");
    }
  }

  @Test
  void aDirectoryForWhichThereIsNoSpaceIsCreatedLater() throws IOException {
    AtomicBoolean full = new AtomicBoolean(true);
    stores.files =
        new FileOps() {
          @Override
          public void createDirectory(Path directory, FileAttribute<?>... attributes)
              throws IOException {
            if (full.get()) {
              throw new FileSystemException(directory.toString(), null, "No space left on device");
            }
            super.createDirectory(directory, attributes);
          }
        };
    try (Disk disk = stores.open(temp.resolve("a/b"))) {
      assertThat(stores.faults).singleElement().asString().contains("No space left");
      full.set(false);
      assertThat(put(disk, "f", 1, 10)).isEqualTo(Disk.Outcome.STORED);
      assertThat(disk.directory()).isEqualTo(temp.resolve("a/b").toRealPath());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "nfs, true",
    "nfs4, true",
    "cifs, true",
    "smbfs, true",
    "fuse.sshfs, true",
    "ext4, false",
    "overlay, false",
    "apfs, false",
    "NTFS, false"
  })
  void aNetworkFileSystemWorksAfterAWarning(String type, boolean warns) throws IOException {
    stores.files =
        new FileOps() {
          @Override
          public String fileSystemType(Path directory) {
            return type;
          }
        };
    try (Disk disk = stores.open(temp)) {
      assertThat(put(disk, "f", 1, 10)).isEqualTo(Disk.Outcome.STORED);
    }
    assertThat(stores.faults)
        .hasSize(warns ? 1 : 0)
        .allMatch(
            fault ->
                fault.contains("network file system (" + type + ")")
                    && fault.contains("shared tier"));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theTypeOfAFileSystemIsThatOfItsMount() {
    assertThat(new FileOps().fileSystemType(Path.of("/proc/self"))).isEqualTo("proc");
  }

  /** Linux refuses to sync this device, which shows that it was asked. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void aSyncReachesTheOperatingSystem() throws IOException {
    try (OpenFile device = new OpenFile(Path.of("/dev/null"), true)) {
      device.write(0, new byte[1]);
      assertThatThrownBy(device::sync).isInstanceOf(IOException.class);
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aSyncKeepsTheFilesLockEvenInAnInterruptedThread() throws IOException {
    Path path = temp.resolve("part");
    try (OpenFile file = new OpenFile(path, true)) {
      FileLock lock = file.tryLock();
      Thread.currentThread().interrupt();
      file.sync();
      assertThat(Thread.interrupted()).isTrue();
      assertThat(Files.readString(Path.of("/proc/locks")))
          .contains(":" + Files.getAttribute(path, "unix:ino") + " ");
      assertThat(lock.isValid()).isTrue();
    }
  }
}
