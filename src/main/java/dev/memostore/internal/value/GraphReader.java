package dev.memostore.internal.value;

import com.esotericsoftware.kryo.io.Input;
import dev.memostore.internal.reflect.Jdk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads one object graph in the format of {@link Tags}. Used once, by one thread. */
final class GraphReader implements ValueReader {
  private final Types types;
  private final KryoPool pool;
  private final ClassLoader loader;
  private final Cycles cycles = new Cycles();
  private final ReadObjects objects = new ReadObjects(cycles);
  private final List<Type> classes = new ArrayList<>();
  private final List<JavaStreams.In> streams = new ArrayList<>();
  private Input in;
  private int streamsInUse;
  private @Nullable UserKryo kryo;

  /** The first failure, kept in case a hook swallows it and carries on at the wrong byte. */
  private @Nullable Refusal failure;

  GraphReader(Types types, KryoPool pool, ClassLoader loader, Input in) {
    this.types = types;
    this.pool = pool;
    this.loader = loader;
    this.in = in;
  }

  /** Reads the graph, which must be all that is left of the input. */
  @Nullable Object readGraph() {
    Object root = readOrPending();
    if (failure != null) {
      throw failure;
    }
    if (root instanceof Pending) {
      throw Cycles.unbuildable();
    }
    try {
      cycles.finish();
    } catch (Refusal refusal) {
      throw refusal.in(root == null ? null : root.getClass());
    }
    if (in.position() < in.limit() || (in.getInputStream() != null && !in.end())) {
      throw new Refusal(" of which more was written than is read", null);
    }
    pool.giveBack(kryo);
    return root;
  }

  @Override
  public Input in() {
    return in;
  }

  @Override
  public ClassLoader loader() {
    return loader;
  }

  @Override
  public Cycles cycles() {
    return cycles;
  }

  @Override
  public @Nullable Object readOrPending() {
    Type type = null;
    try {
      int tag = in.readVarInt(true);
      Format format;
      if (tag >= Tags.FIRST_CLASS || tag == Tags.NEW_CLASS) {
        type = tag == Tags.NEW_CLASS ? readNewClass() : classes.get(tag - Tags.FIRST_CLASS);
        format = type.format;
      } else if (tag < Tags.NEW_CLASS) {
        return readReference(tag);
      } else {
        format = Tags.format(tag);
      }
      if (format instanceof Scalar scalar) {
        Object value = scalar.decode(in);
        if (!Scalar.isBox(scalar)) {
          objects.add(value);
        }
        return value;
      }
      objects.begin();
      Object value = format.read(this);
      objects.end(value);
      return value;
    } catch (Refusal refusal) {
      throw failed(refusal, type);
    } catch (IOException | ReflectiveOperationException | RuntimeException e) {
      throw failed(failure != null ? failure : new Refusal(cannotRead(e), null, e), type);
    }
  }

  private static String cannotRead(Exception cause) {
    return " that cannot be restored (" + cause + ")";
  }

  private Refusal failed(Refusal refusal, @Nullable Type type) {
    if (failure == null) {
      failure = refusal;
    }
    return refusal.in(type == null ? null : type.named);
  }

  private Type readNewClass() {
    Type type = types.resolve(in.readString(), in.readInt(), loader);
    classes.add(type);
    return type;
  }

  private @Nullable Object readReference(int tag) throws ReflectiveOperationException {
    if (tag == Tags.NULL) {
      return null;
    }
    if (tag == Tags.SEEN) {
      return objects.get(in.readVarInt(true));
    }
    objects.begin();
    Object value = tag == Tags.CONSTANT ? readConstant() : readOrPending();
    objects.end(value);
    return value;
  }

  /** A constant with other content than was stored is not the result any more. */
  private Object readConstant() throws ReflectiveOperationException {
    Class<?> home = ClassFormat.load(in.readString(), loader);
    String name = in.readString();
    Object value = Constants.valueOf(home, name);
    long checksum = Jdk.owns(home) ? 0 : GraphWriter.checksum(types, pool, loader, value);
    if (in.readLong() != checksum) {
      String problem = ", the constant " + home.getName() + "." + name + ", which has changed";
      throw new Refusal(problem, "Return a copy").in(value.getClass());
    }
    return value;
  }

  @Override
  public @Nullable Object readFrom(Input other) {
    Input before = in;
    in = other;
    try {
      return read();
    } finally {
      in = before;
    }
  }

  @Override
  public void announce(Object unfinished) {
    objects.announce(unfinished);
  }

  @Override
  public boolean sameContent(Object a, Object b) {
    return GraphWriter.checksum(types, pool, loader, a)
        == GraphWriter.checksum(types, pool, loader, b);
  }

  @Override
  public @Nullable Object readWithHooks(boolean watchHashes)
      throws IOException, ClassNotFoundException {
    if (streamsInUse == streams.size()) {
      streams.add(new JavaStreams.In(this));
    }
    Object value = streams.get(streamsInUse++).readRoot(watchHashes);
    streamsInUse--;
    return value;
  }

  @Override
  public @Nullable Object readWithUserSerializer(Class<?> registered, Class<?> type) {
    if (kryo == null) {
      kryo = pool.take();
    }
    return kryo.read(this, registered, type);
  }
}
