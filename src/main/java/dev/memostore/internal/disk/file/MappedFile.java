package dev.memostore.internal.disk.file;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A file mapped for reading, and unmapped by reference count: unmapping under a reader crashes the
 * JVM, and leaving it to the garbage collector holds the file's disk space.
 */
public final class MappedFile {
  /** From this version on, an arena unmaps; before it, only {@code Unsafe} can. */
  private static final int FIRST_JDK_WITH_ARENAS = 22;

  private static final int MAX_BYTES = Integer.MAX_VALUE - 8;

  private final FileBytes bytes;
  private final AutoCloseable unmap;
  private final AtomicInteger references = new AtomicInteger(1);

  public MappedFile(ByteBuffer bytes, AutoCloseable unmap) {
    this(new FileBytes.InBuffer(bytes), unmap);
  }

  public MappedFile(FileBytes bytes, AutoCloseable unmap) {
    this.bytes = bytes;
    this.unmap = unmap;
  }

  public static MappedFile empty() {
    return new MappedFile(ByteBuffer.allocate(0), () -> {});
  }

  /** Stands in for a map that failed, and takes the file over. */
  static MappedFile unmapped(OpenFile file, IOException mapFailure) throws IOException {
    try {
      int size = (int) Math.min(file.length(), MAX_BYTES);
      return new MappedFile(new UnmappedBytes(file, size, mapFailure), file);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  static MappedFile of(FileChannel channel) throws IOException {
    long size = Math.min(channel.size(), MAX_BYTES);
    if (Runtime.version().feature() >= FIRST_JDK_WITH_ARENAS) {
      return inArena(channel, size);
    }
    ByteBuffer bytes = channel.map(FileChannel.MapMode.READ_ONLY, 0, size);
    return new MappedFile(bytes, new BufferCleaner(bytes));
  }

  private static MappedFile inArena(FileChannel channel, long size) throws IOException {
    try {
      Class<?> arenaType = Class.forName("java.lang.foreign.Arena");
      AutoCloseable arena = (AutoCloseable) arenaType.getMethod("ofShared").invoke(null);
      Object segment =
          FileChannel.class
              .getMethod("map", FileChannel.MapMode.class, long.class, long.class, arenaType)
              .invoke(channel, FileChannel.MapMode.READ_ONLY, 0L, size, arena);
      Class<?> segmentType = Class.forName("java.lang.foreign.MemorySegment");
      return new MappedFile(
          (ByteBuffer) segmentType.getMethod("asByteBuffer").invoke(segment), arena);
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
    }
  }

  public FileBytes bytes() {
    return bytes;
  }

  /** Why the file is read without a map; null if it has one. */
  public @Nullable IOException mapFailure() {
    return bytes instanceof UnmappedBytes unmapped ? unmapped.mapFailure : null;
  }

  /** The caller must already hold a reference. */
  public void retain() {
    references.incrementAndGet();
  }

  public void release() {
    if (references.decrementAndGet() == 0) {
      try {
        unmap.close();
      } catch (Exception e) {
        // Without the module jdk.unsupported, the garbage collector unmaps the buffer later.
      }
    }
  }

  private record BufferCleaner(ByteBuffer buffer) implements AutoCloseable {
    @Override
    public void close() throws ReflectiveOperationException {
      Class<?> unsafe = Class.forName("sun.misc.Unsafe");
      Field instance = unsafe.getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      unsafe.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), buffer);
    }
  }
}
