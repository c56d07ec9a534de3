package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.disk.blob.BlobFile;
import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.JournalFrames;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.journal.Removal;
import dev.memostore.internal.disk.journal.StoreSettings;
import dev.memostore.internal.disk.table.EntryUse;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.disk.table.TableWriter;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mapdb.Serializer;
import org.mapdb.SortedTableMap;
import org.mapdb.volume.RandomAccessFileVol;
import org.mapdb.volume.Volume;

/** Pins the bytes that docs/format.md describes. A change here discards every user's results. */
class FormatTest {
  private static final Key KEY = Key.named("example");
  private static final Header HEADER =
      new Header(KEY, "rate", 7, 1_800_000_000_000L, 250_000_000, Header.NEVER);

  private static final String ITEM =
      "00"
          + "00"
          + "0000000000000007"
          + "80a0f1c2b134"
          + "80e59a77"
          + "00000000"
          + "6869"
          + "82c26c1b";

  @TempDir Path dir;

  private static String hex(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }

  private static Item item() throws IOException {
    return Item.inline(HEADER, false, 0, 0, new byte[] {'h', 'i'}, 2);
  }

  @Test
  void anItemInAJournal() throws IOException {
    assertThat(hex(JournalFrames.frame(JournalState.putRecord(null, KEY, item()), 64, 1)))
        .isEqualTo("00000034" + "6d656d1b" + "dcca7e12" + "0300" + KEY + ITEM);
  }

  @Test
  void theOtherRecordsOfAJournal() throws IOException {
    assertThat(hex(JournalState.functionRecord(0, "rate"))).isEqualTo("02" + "00" + "0472617465");
    assertThat(hex(JournalState.putRecord(new JournalState.Place(300, 5, item()), KEY, null)))
        .isEqualTo("03" + "ac02" + "05" + KEY);
    assertThat(hex(JournalState.removalRecord(new Removal(1, Removal.Scope.ENTRY, "rate", KEY))))
        .isEqualTo("04" + "01" + "02" + "0472617465" + KEY);
  }

  @Test
  void aTableAndTheSnapshotThatListsIt() throws IOException {
    StoreFiles layout = new StoreFiles(dir, new FileOps());
    try (JournalState state = new JournalState();
        TableWriter writer = new TableWriter(layout, 1)) {
      writer.add(item());
      state.tables.add(writer.finish());
      state.functions.define(0, "rate");
      state.settings = StoreSettings.DEFAULT.withStoreId(1).with("s", new byte[] {9});
      assertThat(hex(Files.readAllBytes(layout.file(1, StoreFiles.TABLE))))
          .isEqualTo(
              "4a0a0000000000000000000000000000"
                  + "0000000000000001"
                  + "0000000000000000"
                  + "0000000000100000"
                  + "00".repeat(24)
                  + "00000001000000500000006500000083"
                  + "81"
                  + KEY
                  + ITEM);
      assertThat(hex(state.snapshotRecord()))
          .isEqualTo(
              "0100000000000000018080808028000000000101730109"
                  + "0101000472617465"
                  + "0000"
                  + "0100000000000000018301633af3860100"
                  + "0100010280e59a7700004800"
                  + "4800");
    }
  }

  @Test
  void aBlobsHeadingAndAUse() {
    assertThat(hex(BlobFile.heading(HEADER, 3)))
        .isEqualTo(
            "6d656d6f626c6f62"
                + KEY
                + "0000000000000003"
                + "0472617465"
                + "0000000000000007"
                + "80a0f1c2b134"
                + "80e59a77"
                + "ffffffffffffffff7f"
                + "28740839");
    ByteBuffer slot = ByteBuffer.allocate(EntryUse.BYTES);
    new EntryUse(1_800_000_000, 3, 1.5f).write(slot, 0);
    assertThat(hex(slot.array())).isEqualTo("6b49d20000033fc00000042a");
  }

  @Test
  void mapDbReadsATableOfSeveralPages() throws IOException {
    int count = 3000;
    try (Disk disk = new Stores().open(dir)) {
      for (int number = 0; number < count; number++) {
        put(disk, "f", number, 1000);
      }
    }
    File table = filesIn(dir, ".table").get(0).toFile();
    try (Volume volume = new RandomAccessFileVol(table, true, -1, 0)) {
      // Reads the first byte of each value, which is the item's flags.
      SortedTableMap<Key, Byte> map =
          SortedTableMap.open(volume, new TableWriter.Keys(), Serializer.BYTE);
      assertThat(map.keySet())
          .containsExactlyElementsOf(
              IntStream.range(0, count).mapToObj(Stores::key).sorted().toList());
      for (int number = 0; number < count; number++) {
        assertThat(map.get(key(number))).isZero();
      }
    }
  }

  /** Writes a table. */
  static final class Writer {
    private Writer() {}

    public static void main(String[] args) throws IOException {
      try (Disk disk = new Stores().open(Path.of(args[0]))) {
        put(disk, "f", 1, 10);
      }
      System.out.println("native: " + net.jpountz.util.Native.isLoaded());
    }
  }

  /** Reads one entry. */
  static final class Reader {
    private Reader() {}

    public static void main(String[] args) {
      try (Disk disk = new Stores().open(Path.of(args[0]))) {
        System.out.println("read " + read(disk, 1).length);
      }
    }
  }

  @Test
  void writingLoadsNoNativeCodeAndReadingNotEvenMapDb() throws IOException {
    ChildJvm.Exit writer = ChildJvm.run(Writer.class, dir);
    assertThat(writer.lines()).containsExactly("native: false");
    assertThat(writer.err()).isEmpty();
    assertThat(filesIn(dir, ".table")).hasSize(1);

    String classes =
        ChildJvm.run(
                ChildJvm.java(
                    "-verbose:class", "-cp", ChildJvm.CLASS_PATH, Reader.class.getName(), dir))
            .out();
    assertThat(classes).contains("read 10").doesNotContain(" org.mapdb.", " kotlin.");
  }
}
