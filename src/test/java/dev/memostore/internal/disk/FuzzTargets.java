package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.archive.ArchiveFuzzTarget;
import dev.memostore.internal.disk.blob.BlobFile;
import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.MappedFile;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.JournalFrames;
import dev.memostore.internal.disk.journal.JournalReplay;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.journal.Removal;
import dev.memostore.internal.disk.journal.StoreSettings;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.TableFile;
import dev.memostore.internal.disk.table.TableWriter;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Feeds arbitrary bytes to the readers, which may only answer with a miss or an {@link
 * IOException}. Where a checksum would stop the bytes at the door, a valid one is added.
 */
final class FuzzTargets implements AutoCloseable {
  private static final long GENERATION = 2;
  private static final Header HEADER = header("f", 1, 0);

  enum Target {
    JOURNAL,
    ENTRY,
    TABLE,
    BLOB,
    ARCHIVE
  }

  private final StoreFiles layout;
  private final ArchiveFuzzTarget archives;
  private final Table table;
  private final byte[] snapshot;
  private final Item item = Item.inline(HEADER, false, 0, 0, value(1, 20), 20);

  /** Works in an empty directory. */
  FuzzTargets(Path directory) throws IOException {
    archives = new ArchiveFuzzTarget(directory);
    layout = new StoreFiles(directory, new FileOps());
    try (TableWriter writer = new TableWriter(layout, 1)) {
      for (Key key : IntStream.range(0, 8).mapToObj(Stores::key).sorted().toList()) {
        writer.add(Item.inline(new Header(key, "f", 0, 0, 0, 5), false, 0, 0, value(1, 9), 9));
      }
      table = writer.finish();
    }
    JournalState state = new JournalState();
    state.settings = StoreSettings.DEFAULT.withStoreId(1).with("salt", value(1, 4));
    state.functions.define(0, "f");
    state.tables.add(table);
    state.history.add(new Removal(1, Removal.Scope.ENTRY, "f", key(3)));
    table.kill(2);
    snapshot = state.snapshotRecord();
    Files.createDirectories(layout.blobDirectory());
  }

  /** Valid inputs, from which mutation starts. */
  List<byte[]> seeds(Target target) throws IOException {
    byte[] put = JournalState.putRecord(new JournalState.Place(1, 4, item), key(1), item);
    byte[] clear = JournalState.removalRecord(new Removal(2, Removal.Scope.FUNCTION, "f", null));
    return switch (target) {
      case JOURNAL -> List.of(snapshot, put, clear, JournalFrames.frame(snapshot, 0, GENERATION));
      case ARCHIVE -> ArchiveFuzzTarget.seeds();
      case ENTRY -> List.of(Arrays.copyOf(item.bytes, item.bytes.length - 4));
      case TABLE -> List.of(Files.readAllBytes(layout.file(1, StoreFiles.TABLE)));
      case BLOB -> {
        byte[] heading = BlobFile.heading(HEADER, 1);
        int checksum = BlobFile.checksum(value(1, 20), 20, 1, heading.length);
        yield List.of(new FieldEncoder().raw(heading).raw(value(1, 20)).int32(checksum).toBytes());
      }
    };
  }

  void feed(Target target, byte[] input) throws IOException {
    switch (target) {
      case JOURNAL -> journal(input);
      case ENTRY -> entry(input);
      case TABLE -> table(input);
      case BLOB -> blob(input);
      case ARCHIVE -> archives.feed(input);
    }
  }

  @Override
  public void close() {
    archives.close();
  }

  /** The input as a whole journal and mirror, as a snapshot, and as a record after a snapshot. */
  private void journal(byte[] input) throws IOException {
    byte[] start = JournalFrames.frame(snapshot, 0, GENERATION);
    replay(input, input);
    replay(JournalFrames.frame(input, 0, GENERATION), new byte[0]);
    replay(
        new FieldEncoder()
            .raw(start)
            .raw(JournalFrames.frame(input, start.length, GENERATION))
            .toBytes(),
        JournalFrames.frame(input, 0, GENERATION));
  }

  private void replay(byte[] journal, byte[] mirror) throws IOException {
    try (JournalState state =
        new JournalReplay(layout, GENERATION, journal, mirror, new JournalState()).state) {
      for (int number = 0; number < 9; number++) {
        JournalState.Place place = state.find(key(number), number % 2 == 0);
        assertThat(place == null || place.item().key.equals(key(number))).isTrue();
      }
      state.snapshotRecord();
    }
  }

  private void entry(byte[] input) throws IOException {
    Item parsed = Item.parse(new FieldEncoder().raw(input).withChecksum().toBytes());
    if (parsed != null && !parsed.isBlob()) {
      assertThat(parsed.inlinePayload().readAllBytes()).hasSize((int) parsed.size);
    }
  }

  private void table(byte[] input) {
    MappedFile bytes = new MappedFile(ByteBuffer.wrap(input), () -> {});
    TableFile file = new TableFile(1, table.file.length, 0, new int[] {0, 8}, bytes);
    for (int number = 0; number < 9; number++) {
      file.findPrefix(key(number).high() >>> 8);
      int ordinal = file.find(key(number));
      Item found = ordinal < 0 ? null : file.item(ordinal);
      if (found != null) {
        assertThat(found.bytes).isEqualTo(table.file.item(table.file.find(key(number))).bytes);
      }
    }
  }

  private void blob(byte[] input) throws IOException {
    Files.write(layout.blob(HEADER.key(), 1), input);
    try (InputStream in = BlobFile.open(layout, HEADER, 1, 20)) {
      assertThat(in.readAllBytes()).isEqualTo(value(1, 20));
    } catch (DamageException e) {
      assertThat(input).isNotEqualTo(seeds(Target.BLOB).get(0));
    }
  }

  /** What Jazzer calls. */
  public static final class Driver {
    private static FuzzTargets targets;
    private static Target target;

    private Driver() {}

    public static void fuzzerInitialize() throws IOException {
      target = Target.valueOf(System.getProperty("fuzz.target"));
      targets = new FuzzTargets(Path.of(System.getProperty("fuzz.directory")));
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      targets.feed(target, input);
    }
  }
}
