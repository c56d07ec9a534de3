package dev.memostore.internal.disk.table;

import dev.memostore.internal.disk.file.OpenFile;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.mapdb.DataInput2;
import org.mapdb.volume.Volume;

/**
 * The file to which MapDB writes a table. Unlike MapDB's own volumes it goes through {@code
 * FileOps}, loads no native hashing library, and does not pad the last page to a megabyte.
 */
final class TableVolume extends Volume {
  private final OpenFile file;
  private final List<Integer> pageStarts = new ArrayList<>(List.of(0));

  TableVolume(OpenFile file) {
    this.file = file;
  }

  int[] pageStarts() {
    return pageStarts.stream().mapToInt(Integer::intValue).toArray();
  }

  /** MapDB calls this once for each page, in order. */
  @Override
  public void putData(long offset, byte[] page, int from, int size) {
    int head = from + (offset == 0 ? TableFile.FILE_HEADER : 0);
    int count = FieldDecoder.int32At(page, head);
    pageStarts.add(pageStarts.get(pageStarts.size() - 1) + count);
    write(offset, page, from, FieldDecoder.int32At(page, head + 4 + 8 * count));
  }

  @Override
  public void putLong(long offset, long value) {
    write(offset, new FieldEncoder().int64(value).toBytes(), 0, Long.BYTES);
  }

  private void write(long offset, byte[] bytes, int from, int size) {
    try {
      file.write(offset, bytes, from, size);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void sync() {
    try {
      file.sync();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  // MapDB reads the header and the first key of each page back when it finishes a table.

  @Override
  public void getData(long offset, byte[] into, int at, int size) {
    try {
      if (file.read(offset, into, at, size) != size) {
        throw new DamageException("A table was cut short while it was written.");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ByteBuffer read(long offset, int size) {
    byte[] bytes = new byte[size];
    getData(offset, bytes, 0, size);
    return ByteBuffer.wrap(bytes);
  }

  @Override
  public long getLong(long offset) {
    return read(offset, Long.BYTES).getLong();
  }

  @Override
  public int getInt(long offset) {
    return read(offset, Integer.BYTES).getInt();
  }

  @Override
  public byte getByte(long offset) {
    return read(offset, 1).get();
  }

  @Override
  public DataInput2 getDataInput(long offset, int size) {
    return new DataInput2.ByteArray(read(offset, size).array());
  }

  @Override
  public void ensureAvailable(long offset) {
    // Writing extends the file.
  }

  @Override
  public int sliceSize() {
    return -1;
  }

  @Override
  public boolean isSliced() {
    return false;
  }

  @Override
  public boolean isReadOnly() {
    return false;
  }

  @Override
  public boolean getFileLocked() {
    return false;
  }

  @Override
  public void close() {
    file.close();
  }

  // The rest serves MapDB's mutable stores.

  @Override
  public void putData(long offset, ByteBuffer bytes) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void putInt(long offset, int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void putByte(long offset, byte value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void truncate(long size) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void clear(long from, long to) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long length() {
    throw new UnsupportedOperationException();
  }

  @Override
  public File getFile() {
    throw new UnsupportedOperationException();
  }
}
