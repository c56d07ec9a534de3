package dev.memostore.internal.value.graph;

import static java.util.Objects.requireNonNull;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Registration;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import dev.memostore.internal.value.object.SerializationHooks;
import java.lang.reflect.Constructor;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The Kryo that users' serializers are given. Whatever they ask it to write goes back to our own
 * formats, and so keeps its identity and is checked against class changes. Not thread-safe.
 */
@SuppressWarnings("rawtypes") // The methods that it overrides take raw classes and serializers.
final class UserKryo extends Kryo {
  private static final Serializer<Object> OURS =
      new Serializer<>() {
        @Override
        public void write(Kryo kryo, Output out, Object value) {
          kryo.writeClassAndObject(out, value);
        }

        @Override
        public Object read(Kryo kryo, Input in, Class<?> type) {
          return kryo.readClassAndObject(in);
        }
      };

  private final Map<Class<?>, Supplier<? extends Serializer<?>>> suppliers;
  private final Map<Class<?>, Serializer<?>> serializers = new HashMap<>();
  private @Nullable ValueWriter writer;
  private @Nullable ValueReader reader;

  /** True inside a serializer that was passed by hand: its objects have no identity. */
  private boolean untracked;

  UserKryo(Map<Class<?>, Supplier<? extends Serializer<?>>> suppliers) {
    this.suppliers = suppliers;
    setRegistrationRequired(false);
    setOptimizedGenerics(false);
  }

  void write(ValueWriter to, Class<?> registered, Object value) {
    writer = to;
    setClassLoader(to.loader());
    serializerOf(registered).write(this, to.out(), value);
  }

  @Nullable Object read(ValueReader from, Class<?> registered, Class<?> type) {
    reader = from;
    setClassLoader(from.loader());
    return run(serializerOf(registered), from.in(), type, false);
  }

  /** Forgets the graph, and with it the loader. */
  void release() {
    writer = null;
    reader = null;
    serializers.keySet().retainAll(suppliers.keySet());
    setClassLoader(ClassLoader.getPlatformClassLoader());
    reset();
  }

  @SuppressWarnings("unchecked") // It is given only instances of the registered class.
  private Serializer<Object> serializerOf(Class<?> registered) {
    return (Serializer<Object>)
        serializers.computeIfAbsent(
            registered,
            c -> suppliers.containsKey(c) ? suppliers.get(c).get() : getDefaultSerializer(c));
  }

  private @Nullable Object run(Serializer<Object> code, Input in, Class<?> type, boolean byHand) {
    boolean before = untracked;
    untracked = byHand;
    try {
      return code.read(this, in, type);
    } finally {
      untracked = before;
    }
  }

  @Override
  public void reference(@Nullable Object unfinished) {
    if (!untracked && unfinished != null) {
      requireNonNull(reader).announce(unfinished);
    }
  }

  @Override
  public Registration getRegistration(Class type) {
    return new Registration(type, OURS, -1);
  }

  @Override
  public <T> T newInstance(Class<T> type) {
    try {
      for (Constructor<?> constructor : type.getDeclaredConstructors()) {
        if (constructor.getParameterCount() == 0 && constructor.trySetAccessible()) {
          return type.cast(constructor.newInstance());
        }
      }
      return type.cast(SerializationHooks.allocator(type).newInstance());
    } catch (ReflectiveOperationException e) {
      throw new KryoException(e);
    }
  }

  @Override
  public void writeClassAndObject(Output out, @Nullable Object value) {
    requireNonNull(writer).writeTo(out, value);
  }

  @Override
  public @Nullable Object readClassAndObject(Input in) {
    return requireNonNull(reader).readFrom(in);
  }

  @Override
  public @Nullable Registration writeClass(Output out, @Nullable Class type) {
    writeClassAndObject(out, type);
    return type == null ? null : getRegistration(type);
  }

  @Override
  public @Nullable Registration readClass(Input in) {
    return readClassAndObject(in) instanceof Class<?> type ? getRegistration(type) : null;
  }

  @Override
  public void writeObject(Output out, Object value) {
    writeClassAndObject(out, value);
  }

  @Override
  public void writeObject(Output out, Object value, Serializer serializer) {
    writeObjectOrNull(out, value, serializer);
  }

  @Override
  public void writeObjectOrNull(Output out, @Nullable Object value, Class type) {
    writeClassAndObject(out, value);
  }

  @Override
  @SuppressWarnings("unchecked") // The caller pairs them.
  public void writeObjectOrNull(Output out, @Nullable Object value, Serializer serializer) {
    out.writeBoolean(value != null);
    if (value != null) {
      serializer.write(this, out, value);
    }
  }

  @Override
  public <T> @Nullable T readObject(Input in, Class<T> type) {
    return readObjectOrNull(in, type);
  }

  @Override
  public <T> @Nullable T readObject(Input in, Class<T> type, Serializer serializer) {
    return readObjectOrNull(in, type, serializer);
  }

  @Override
  @SuppressWarnings("unchecked") // Class.cast would reject the box of a primitive type.
  public <T> @Nullable T readObjectOrNull(Input in, Class<T> type) {
    return (T) readClassAndObject(in);
  }

  @Override
  @SuppressWarnings("unchecked") // The caller pairs them.
  public <T> @Nullable T readObjectOrNull(Input in, Class<T> type, Serializer serializer) {
    return in.readBoolean() ? (T) run(serializer, in, type, true) : null;
  }
}
