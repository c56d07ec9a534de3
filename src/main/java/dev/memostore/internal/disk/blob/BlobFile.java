package dev.memostore.internal.disk.blob;

import dev.memostore.internal.disk.file.ForeignFiles;
import dev.memostore.internal.disk.file.OpenFile;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.entry.ChunkedInput;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Header;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The file of one large payload: a heading that says whose it is, then chunks that each end in a
 * checksum, so that a reader can stream it and still hand out no unchecked byte.
 */
public final class BlobFile extends ChunkedInput {
  public static final int CHUNK = 64 * 1024;

  private static final byte[] MAGIC = "memoblob".getBytes(StandardCharsets.US_ASCII);
  private static final int BLOCK = 4096;
  private static final int USUAL_HEADING = 512;

  private final Path path;
  private final OpenFile file;
  private final long id;
  private final byte[] chunk;
  private long filePosition;
  private long unread;

  private BlobFile(Path path, OpenFile file, long id, long start, long size) {
    this.path = path;
    this.file = file;
    this.id = id;
    chunk = new byte[(int) Math.min(size, CHUNK) + Integer.BYTES];
    filePosition = start;
    unread = size;
  }

  public static byte[] heading(Header header, long id) {
    FieldEncoder out =
        new FieldEncoder().raw(MAGIC).key(header.key()).int64(id).text(header.function());
    out.int64(header.revision()).varint(header.createdAt()).varint(header.computeNanos());
    return out.varint(header.expiresAt()).withChecksum().toBytes();
  }

  /** Tied to the blob and to the place in it, so that a chunk is valid nowhere else. */
  public static int checksum(byte[] chunk, int length, long id, long filePosition) {
    return FieldEncoder.checksum(chunk, 0, length) ^ (int) id ^ (int) filePosition;
  }

  /** The disk space of a blob, in whole blocks. */
  public static long footprint(long size) {
    return (USUAL_HEADING + chunkedLength(size) + BLOCK - 1) / BLOCK * BLOCK;
  }

  private static long chunkedLength(long size) {
    return size + (size + CHUNK - 1) / CHUNK * Integer.BYTES;
  }

  public static InputStream open(StoreFiles layout, Header header, long id, long size)
      throws IOException {
    Path path = layout.blob(header.key(), id);
    OpenFile file = layout.files.openIfPresent(path);
    if (file == null) {
      throw new DamageException(ForeignFiles.describeLoss(path, "is missing"));
    }
    try {
      byte[] heading = heading(header, id);
      if (file.length() != heading.length + chunkedLength(size)) {
        throw new DamageException(path + " has the wrong length");
      }
      if (!Arrays.equals(heading, file.readRest(0, heading.length))) {
        throw new DamageException(path + " has a damaged heading");
      }
      return new BlobFile(path, file, id, heading.length, size);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  @Override
  public int available() {
    return (int) Math.min(Integer.MAX_VALUE, unread + super.available());
  }

  @Override
  protected @Nullable ByteBuffer nextChunk() throws IOException {
    if (unread == 0) {
      return null;
    }
    int length = (int) Math.min(unread, CHUNK);
    int stored = length + Integer.BYTES;
    if (file.read(filePosition, chunk, 0, stored) != stored
        || checksum(chunk, length, id, filePosition) != FieldDecoder.int32At(chunk, length)) {
      throw new DamageException(path + " is damaged after byte " + filePosition);
    }
    filePosition += stored;
    unread -= length;
    return ByteBuffer.wrap(chunk, 0, length);
  }

  @Override
  public void close() {
    file.close();
  }
}
