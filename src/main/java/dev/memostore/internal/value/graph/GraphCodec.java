package dev.memostore.internal.value.graph;

import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import dev.memostore.internal.reflect.VersionClash;
import dev.memostore.internal.value.NotStorableException;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ViewOwners;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes and reads object graphs, and turns whatever goes wrong into the right exception. */
public final class GraphCodec {
  /** A graph of up to this many bytes is read back before any of it is handed on. */
  static final int TRIAL_BYTES = 1 << 20;

  private static final int LARGE_STACK = 16 << 20;
  private static final int STREAM_BUFFER = 64 << 10;
  private static final String CLASH_FIX =
      " Align the versions, which mvn dependency:tree lists. Your own serializers need Kryo 5;"
          + " memostore-all.jar has a Kryo to itself.";

  private final TypeRegistry types;
  private final KryoPool pool;

  public GraphCodec(Map<Class<?>, Supplier<? extends Serializer<?>>> userSerializers) {
    types = new TypeRegistry(userSerializers);
    pool = new KryoPool(types);
  }

  public void write(@Nullable Object value, OutputStream out, ClassLoader loader)
      throws IOException {
    Spool spool = new Spool(out);
    try {
      ViewOwners views = new ViewOwners();
      GraphWriter writer = writeOnce(value, spool, views, loader);
      if (views.foundOneLate()) {
        if (spool.spilled) {
          throw new RefusedValueException(
              " with a view of a map that it also holds", "Keep a copy instead of the view");
        }
        spool.size = 0;
        writer = writeOnce(value, spool, views, loader);
      }
      // Some faults show only on reading, and would else be a miss in every run, unexplained.
      if (!spool.spilled && !writer.usedUserSerializer()) {
        new GraphReader(types, pool, loader, KryoStreams.input(spool.bytes, 0, spool.size))
            .readGraph();
      }
    } catch (Throwable e) { // A serializer or a hook can throw anything.
      if (spool.fault != null) {
        throw spool.fault;
      }
      if (e instanceof StackOverflowError) {
        refuseOnALargeStack(value, loader);
      }
      RefusedValueException refusal = explain(e, value);
      throw new NotStorableException(
          VersionClash.explains(e) ? refusal.problem() + CLASH_FIX : refusal.problemAndFix(),
          e.getCause());
    }
    spool.spill();
  }

  /**
   * Throws if the value would be refused however large the stack, so that nobody raises it in vain.
   */
  private void refuseOnALargeStack(@Nullable Object value, ClassLoader loader) throws IOException {
    FutureTask<?> trial =
        new FutureTask<>(
            () ->
                writeOnce(
                    value, new Spool(OutputStream.nullOutputStream()), new ViewOwners(), loader));
    Thread thread = new Thread(null, trial, "memostore-depth", LARGE_STACK);
    thread.setDaemon(true);
    thread.start();
    try {
      trial.get(5, TimeUnit.SECONDS); // It may be waiting for a lock that the caller holds.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      if (e.getCause() instanceof RefusedValueException refusal) {
        throw new NotStorableException(refusal.problemAndFix(), refusal.getCause());
      }
    }
  }

  private GraphWriter writeOnce(
      @Nullable Object value, Spool spool, ViewOwners views, ClassLoader loader) {
    GraphWriter writer =
        new GraphWriter(types, pool, loader, KryoStreams.output(spool, 512), views, false);
    writer.writeGraph(value);
    return writer;
  }

  public @Nullable Object read(InputStream in, ClassLoader loader) throws IOException {
    int known = in.available();
    int buffer = known > 0 ? Math.max(256, Math.min(known, STREAM_BUFFER)) : STREAM_BUFFER / 8;
    return read(KryoStreams.input(in, buffer), loader);
  }

  public @Nullable Object read(byte[] bytes, int offset, int length, ClassLoader loader)
      throws IOException {
    return read(KryoStreams.input(bytes, offset, length), loader);
  }

  private @Nullable Object read(Input in, ClassLoader loader) throws IOException {
    try {
      return new GraphReader(types, pool, loader, in).readGraph();
    } catch (OutOfMemoryError e) {
      throw e; // The codec words it, for plain values too.
    } catch (Throwable e) {
      throw new IOException("The stored " + explain(e, null).problem(), e.getCause());
    }
  }

  private static RefusedValueException explain(Throwable failure, @Nullable Object value) {
    RefusedValueException refusal;
    if (failure instanceof RefusedValueException known) {
      refusal = known;
    } else if (failure instanceof StackOverflowError) {
      refusal =
          new RefusedValueException(" nested too deeply for this thread's stack", "Raise -Xss");
    } else if (failure instanceof OutOfMemoryError) {
      refusal = new RefusedValueException(" too large to copy in this heap", "Raise -Xmx");
    } else if (VersionClash.explains(failure)) {
      refusal =
          new RefusedValueException(
              " that cannot be copied, because " + VersionClash.describe(failure, Input.class),
              null);
    } else {
      refusal = new RefusedValueException(" that cannot be copied (" + failure + ")", null);
    }
    return refusal.in(value == null ? null : value.getClass());
  }

  /** Holds back the first bytes for the trial, and after that merely gathers larger writes. */
  private static final class Spool extends OutputStream {
    private final OutputStream out;
    private byte[] bytes = new byte[0];
    private int size;
    private boolean spilled;

    /** Kept, since it reaches us wrapped, if at all. */
    private @Nullable IOException fault;

    Spool(OutputStream out) {
      this.out = out;
    }

    @Override
    public void write(int b) throws IOException {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] more, int offset, int length) throws IOException {
      if (size + length > TRIAL_BYTES) {
        spill();
      }
      if (size + length > bytes.length) {
        bytes = Arrays.copyOf(bytes, Math.max(size + length, 2 * bytes.length));
      }
      System.arraycopy(more, offset, bytes, size, length);
      size += length;
    }

    void spill() throws IOException {
      if (fault != null) {
        throw fault;
      }
      spilled = true;
      try {
        out.write(bytes, 0, size);
        size = 0;
      } catch (IOException e) {
        fault = e;
        throw e;
      }
    }
  }
}
