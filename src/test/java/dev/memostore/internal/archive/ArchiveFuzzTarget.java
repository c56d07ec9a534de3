package dev.memostore.internal.archive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.MemoException;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.storage.DiskTier;
import dev.memostore.internal.storage.PayloadPrefix;
import dev.memostore.testing.TestClock;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Imports arbitrary bytes. The importer may only refuse them in words, and the store must be sound
 * afterwards, with entries whose records are read or refused.
 */
public final class ArchiveFuzzTarget implements AutoCloseable {
  private final Path archive;
  private final DiskTier store;
  private final List<String> faults = new CopyOnWriteArrayList<>();

  public ArchiveFuzzTarget(Path directory) {
    archive = directory.resolve("fuzzed.memo");
    store =
        DiskTier.open(
            directory.resolve("imported"),
            new Disk.Options(
                Disk.Access.CREATE, OptionalLong.empty(), new TestClock(), faults::add),
            null);
  }

  /** A whole archive, its frames, and those in the short form of {@link #framed}. */
  public static List<byte[]> seeds() throws IOException {
    Key key = Key.named("seed");
    ByteArrayOutputStream payload = new ByteArrayOutputStream();
    List<Dependency> used =
        List.of(
            Dependency.onPath(Dependency.Kind.FILE, Path.of("in"), List.of(Path.of("in/out")), key),
            Dependency.onName(Dependency.Kind.PROPERTY, "mode", key));
    new PayloadPrefix("1", new DependencyRecord(DependencyRecord.Source.INFERRED, used, List.of()))
        .write(payload);
    ArchiveFrame header = ArchiveFrame.of(new Header(key, "f", 1, 2, 3, Header.NEVER));
    ByteArrayOutputStream brief = new ByteArrayOutputStream();
    for (ArchiveFrame frame :
        List.of(
            header,
            ArchiveFrame.of(ArchiveFrame.ENTRY_VOID),
            header,
            new ArchiveFrame(ArchiveFrame.DATA, payload.toByteArray()),
            ArchiveFrame.of(ArchiveFrame.ENTRY_END),
            ArchiveFrame.of(ArchiveFrame.ARCHIVE_END))) {
      brief.write(frame.kind);
      brief.write(frame.bytes.length);
      brief.write(frame.bytes);
    }
    byte[] frames = framed(brief.toByteArray());
    return List.of(enveloped(frames), frames, brief.toByteArray());
  }

  /** The input as a whole file, as the frames in a valid envelope, and as valid frames. */
  public void feed(byte[] input) throws IOException {
    read(input);
    read(enveloped(input));
    read(enveloped(framed(input)));
  }

  /** Takes a kind, a length byte and that many bytes for each frame, and adds the checksums. */
  private static byte[] framed(byte[] brief) throws IOException {
    ByteArrayOutputStream frames = new ByteArrayOutputStream();
    InputStream in = new ByteArrayInputStream(brief);
    while (in.available() >= 2) {
      new ArchiveFrame((byte) in.read(), in.readNBytes(in.read()))
          .write(new DataOutputStream(frames));
    }
    return frames.toByteArray();
  }

  private static byte[] enveloped(byte[] frames) throws IOException {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    ArchiveEnvelope.write(whole, null, out -> out.write(frames));
    return whole.toByteArray();
  }

  private void read(byte[] bytes) throws IOException {
    Files.write(archive, bytes);
    try (Importer importer = new Importer(archive, null)) {
      importer.importInto(store, 0, percent -> {});
    } catch (MemoException refusal) {
      assertThat(refusal)
          .hasMessageStartingWith("Cannot import")
          .hasMessageNotContaining("the store cannot be written");
    }
    List<Entry> entries = new ArrayList<>();
    store.disk().inventory().forEach(entries::add);
    assertThat(store.disk().inventory().usage(null).entries()).isEqualTo(entries.size());
    for (Entry entry : entries) {
      assertThat(store.disk().get(entry.header().key()).header()).isEqualTo(entry.header());
      try (InputStream in = entry.open()) {
        readRecord(in.readAllBytes());
      }
    }
    if (!entries.isEmpty()) {
      store.disk().clear(null);
    }
    assertThat(faults).isEmpty();
  }

  private static void readRecord(byte[] payload) {
    try {
      PayloadPrefix.read(new ByteArrayInputStream(payload)).recordHere();
    } catch (IOException refused) {
      assertThat(PayloadPrefix.lengthWithoutRecord(payload)).isNegative();
    }
  }

  @Override
  public void close() {
    store.close();
  }
}
