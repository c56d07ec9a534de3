package dev.memostore.internal.value;

import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.util.IdentityObjectIntMap;
import dev.memostore.internal.reflect.Jdk;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;

/** Writes one object graph in the format of {@link Tags}. Used once, by one thread. */
final class GraphWriter implements ValueWriter {
  private final Types types;
  private final KryoPool pool;
  private final ClassLoader loader;
  private final ViewOwners viewOwners;

  /** Writing for a checksum: no references to constants, and equal leaves need not be the same. */
  private final boolean contentOnly;

  private final IdentityObjectIntMap<Object> numbers = new IdentityObjectIntMap<>(8, 0.5f);
  private final IdentityObjectIntMap<Class<?>> classTags = new IdentityObjectIntMap<>(4);
  private final List<Class<?>> classes = new ArrayList<>();
  private final List<JavaStreams.Out> streams = new ArrayList<>();
  private Output out;
  private int depth;
  private int streamsInUse;
  private @Nullable Object holder;
  private @Nullable UserKryo kryo;

  /** The first failure, kept in case a hook swallows it and carries on over broken bytes. */
  private @Nullable Refusal failure;

  GraphWriter(
      Types types,
      KryoPool pool,
      ClassLoader loader,
      Output out,
      ViewOwners viewOwners,
      boolean contentOnly) {
    this.viewOwners = viewOwners;
    this.types = types;
    this.pool = pool;
    this.loader = loader;
    this.out = out;
    this.contentOnly = contentOnly;
  }

  /** A 64-bit checksum of what would be stored for a value. */
  static long checksum(Types types, KryoPool pool, ClassLoader loader, Object value) {
    CRC32 high = new CRC32();
    CRC32C low = new CRC32C();
    OutputStream sums =
        new CheckedOutputStream(
            new CheckedOutputStream(OutputStream.nullOutputStream(), low), high);
    new GraphWriter(types, pool, loader, new Output(sums, 256), new ViewOwners(), true)
        .writeGraph(value);
    return high.getValue() << 32 | low.getValue();
  }

  void writeGraph(@Nullable Object root) {
    write(root);
    if (failure != null) {
      throw failure;
    }
    out.flush();
    pool.giveBack(kryo);
  }

  boolean usedUserSerializer() {
    return kryo != null;
  }

  @Override
  public Output out() {
    return out;
  }

  @Override
  public ClassLoader loader() {
    return loader;
  }

  @Override
  public ViewOwners viewOwners() {
    return viewOwners;
  }

  @Override
  public void write(@Nullable Object value) {
    if (value == null) {
      out.writeByte(Tags.NULL);
      return;
    }
    Object outer = holder;
    try {
      Type type = types.of(value.getClass());
      if (!hasIdentity(type.format) || !writeReference(value, type)) {
        if (++depth > Tags.MAX_DEPTH) {
          throw new Refusal(
              " nested more than " + Tags.MAX_DEPTH + " levels deep", "Keep the chain in a list");
        }
        holder = value;
        writeNew(value, type, outer);
        holder = outer;
        depth--;
      }
    } catch (Refusal refusal) {
      throw failed(refusal, value);
    } catch (IOException | ReflectiveOperationException | RuntimeException e) {
      // Kryo's serializers and users' hooks may wrap what went wrong further in.
      throw failed(failure != null ? failure : new Refusal(cannotWrite(e), null, e), value);
    }
  }

  private static String cannotWrite(Exception cause) {
    return " that fails to serialize (" + cause + ")";
  }

  private Refusal failed(Refusal refusal, Object value) {
    if (failure == null) {
      failure = refusal;
    }
    return refusal.in(value.getClass());
  }

  private boolean hasIdentity(Format format) {
    return !Scalar.isBox(format) && !(contentOnly && format.isLeaf());
  }

  /** Writes a reference if the object was met before or is a constant. Numbers it if it is new. */
  private boolean writeReference(Object value, Type type) throws IllegalAccessException {
    int number = numbers.get(value, -1);
    if (number >= 0) {
      out.writeByte(Tags.SEEN);
      out.writeVarInt(number, true);
      return true;
    }
    numbers.put(value, numbers.size);
    Field constant = constantHolding(value, type);
    if (constant == null) {
      return false;
    }
    requireLoadable(constant.getDeclaringClass());
    out.writeByte(Tags.CONSTANT);
    out.writeString(constant.getDeclaringClass().getName());
    out.writeString(constant.getName());
    out.writeLong(
        Jdk.owns(constant.getDeclaringClass()) ? 0 : checksum(types, pool, loader, value));
    return true;
  }

  private @Nullable Field constantHolding(Object value, Type type) throws IllegalAccessException {
    Format format = type.format;
    if (format == Scalar.OBJECT) {
      // A sentinel, perhaps. Its class is no clue to its home, so try the classes around it.
      for (Class<?> home : classes) {
        Field field = Jdk.owns(home) ? null : Constants.in(home, Object.class).holding(value);
        if (field != null) {
          return field;
        }
      }
    }
    if (format.tag() != 0 || format.isLeaf() || format instanceof UserFormat) {
      return null;
    }
    // Of the JDK's constants, those matter that could not be stored otherwise, such as ISO_DATE.
    boolean wanted = Jdk.owns(type.named) ? format instanceof RefusedFormat : !contentOnly;
    return wanted && !type.named.isArray() && !type.named.isHidden()
        ? type.constants().holding(value)
        : null;
  }

  private void writeNew(Object original, Type type, @Nullable Object outer)
      throws IOException, ReflectiveOperationException {
    Object value = type.replacer == null ? original : type.replacer.replace(original, outer);
    if (value == null || value.getClass() != original.getClass()) {
      out.writeByte(Tags.STAND_IN);
      write(value);
      return;
    }
    Format format = type.format instanceof Assembled kind ? kind.forValue(value) : type.format;
    if (format.tag() != 0) {
      out.writeByte(format.tag());
    } else if (!(format instanceof RefusedFormat)) {
      writeClass(type);
    }
    viewOwners.note(value);
    format.write(this, value);
  }

  private void writeClass(Type type) {
    int tag = classTags.get(type.named, 0);
    if (tag != 0) {
      out.writeVarInt(tag, true);
      return;
    }
    requireLoadable(type.named);
    classTags.put(type.named, Tags.FIRST_CLASS + classes.size());
    classes.add(type.named);
    out.writeByte(Tags.NEW_CLASS);
    out.writeString(type.named.getName());
    out.writeInt(type.shape);
  }

  @Override
  public void requireLoadable(Class<?> type) {
    if (type.getClassLoader() == null || type.getClassLoader() == loader) {
      return;
    }
    try {
      if (Class.forName(type.getName(), false, loader) == type) {
        return;
      }
    } catch (ClassNotFoundException e) {
      throw notLoadable(type, "cannot load", e);
    }
    throw notLoadable(type, "has another class named", null);
  }

  private static Refusal notLoadable(Class<?> type, String problem, @Nullable Throwable cause) {
    return new Refusal(
        ", and the function's class loader " + problem + " " + type.getName(),
        "Define the function where that class is visible",
        cause);
  }

  @Override
  public void writeTo(Output other, @Nullable Object part) {
    Output before = out;
    out = other;
    try {
      write(part);
    } finally {
      out = before;
    }
  }

  @Override
  public void writeWithHooks(Object value, boolean announceEarly) throws IOException {
    if (streamsInUse == streams.size()) {
      streams.add(new JavaStreams.Out(this));
    }
    depth += Tags.EXTRA_DEPTH_OF_HOOKS;
    streams.get(streamsInUse++).writeRoot(value, announceEarly);
    streamsInUse--;
    depth -= Tags.EXTRA_DEPTH_OF_HOOKS;
  }

  @Override
  public void writeWithUserSerializer(Class<?> registered, Object value) {
    if (kryo == null) {
      kryo = pool.take();
    }
    kryo.write(this, registered, value);
  }
}
