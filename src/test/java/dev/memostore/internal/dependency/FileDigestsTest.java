package dev.memostore.internal.dependency;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.Keys.MapNotes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class FileDigestsTest {
  private static final Clock LATER = Clock.offset(Clock.systemUTC(), Duration.ofHours(1));

  private final MapNotes notes = new MapNotes();
  private Path file;

  @BeforeEach
  void writeFile(@TempDir Path dir) throws IOException {
    file = Files.writeString(dir.resolve("in.csv"), "abc");
  }

  @Test
  void aDigestIsTheStartOfTheSha256() throws IOException {
    assertThat(digestAt(LATER)).hasToString("ba7816bf8f01cfea414140de5dae2223b00361a3");
  }

  @Test
  void anUnchangedFileIsNotReadAgainByANewInstance() throws IOException {
    digestAt(LATER);
    // Only an answer from the note can be the altered digest.
    notes
        .notes
        .values()
        .forEach(note -> Arrays.fill(note, FileStamp.BYTES, note.length, (byte) 0x77));
    assertThat(digestAt(LATER)).hasToString("77".repeat(20));
  }

  @Test
  void aFileWrittenWithinTheLastTickIsNotRemembered() throws IOException {
    digestAt(
        Clock.fixed(Files.getLastModifiedTime(file).toInstant().plusMillis(5), ZoneOffset.UTC));
    assertThat(notes.notes).isEmpty();
  }

  @Test
  void quickRewritesOfOneSizeAreAllNoticed() throws IOException {
    FileDigests files = new FileDigests(notes, null);
    Set<Key> digests = new HashSet<>();
    for (int i = 100; i < 300; i++) {
      digests.add(files.stateOf(Files.writeString(file, "" + i)).digest());
    }
    assertThat(digests).hasSize(200);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aRewriteThatRestoresTheModificationTimeIsNoticed() throws IOException {
    FileTime modified = Files.getLastModifiedTime(file);
    FileStamp stamp = FileStamp.of(file);
    Key before = digestAt(LATER);
    do {
      Files.setLastModifiedTime(Files.writeString(file, "xyz"), modified);
    } while (FileStamp.of(file).changed() == stamp.changed());
    assertThat(digestAt(LATER)).isNotEqualTo(before);
  }

  @Test
  void wholeSecondTimesSettleSlowlyAndTimesAheadNeedAChangeTime() {
    Instant now = Instant.ofEpochSecond(101);
    long second = 1_000_000_000L;
    assertThat(new FileStamp(0, 100 * second + 1, 0, 0).nanosUntilSettled(now)).isNegative();
    assertThat(new FileStamp(0, 100 * second, 0, 0).nanosUntilSettled(now)).isPositive();
    assertThat(new FileStamp(0, 1, 101 * second - 1, 0).nanosUntilSettled(now)).isPositive();
    assertThat(new FileStamp(0, 999 * second, 0, 0).nanosUntilSettled(now)).isPositive();
    assertThat(new FileStamp(0, 999 * second, 1, 0).nanosUntilSettled(now)).isNegative();
  }

  @Test
  void aDamagedNoteIsIgnored() throws IOException {
    Key digest = digestAt(LATER);
    notes.notes.replaceAll((name, note) -> Arrays.copyOf(note, 40));
    assertThat(digestAt(LATER)).isEqualTo(digest);
  }

  @Test
  void threadsThatAskTogetherShareOneRead() throws Exception {
    CountDownLatch asked = new CountDownLatch(4);
    AtomicInteger reads = new AtomicInteger();
    DigestNotes forgetful =
        new DigestNotes() {
          @Override
          public byte[] get(Key key) {
            asked.countDown();
            Uninterruptibles.awaitUninterruptibly(asked);
            return null;
          }

          @Override
          public void put(Key key, byte[] value) {
            reads.incrementAndGet();
          }
        };
    Files.write(file, new byte[8 << 20]);
    FileDigests files = new FileDigests(forgetful, null, LATER, 1);
    var threads = Executors.newFixedThreadPool(4);
    try {
      Set<FileState> states = new HashSet<>();
      Callable<FileState> ask = () -> files.stateOf(file);
      for (var answer : threads.invokeAll(Collections.nCopies(4, ask))) {
        states.add(answer.get());
      }
      assertThat(states).hasSize(1);
      assertThat(reads).hasValue(1);
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void anInterruptedThreadStillGetsItsDigest() throws IOException {
    Thread.currentThread().interrupt();
    try {
      assertThat(digestAt(LATER)).isNotEqualTo(FileState.MISSING);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  private Key digestAt(Clock clock) throws IOException {
    return new FileDigests(notes, null, clock, 1).stateOf(file).digest();
  }
}
