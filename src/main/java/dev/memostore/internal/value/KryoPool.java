package dev.memostore.internal.value;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objenesis.strategy.StdInstantiatorStrategy;

/** Runs Kryo on object graphs. */
final class KryoPool {
  private final Map<Class<?>, Supplier<? extends Serializer<?>>> userSerializers;

  KryoPool(Map<Class<?>, Supplier<? extends Serializer<?>>> userSerializers) {
    this.userSerializers = userSerializers;
  }

  void write(@Nullable Object value, OutputStream out, ClassLoader loader) throws IOException {
    try {
      Output output = new Output(out);
      kryo(loader).writeClassAndObject(output, value);
      output.flush();
    } catch (RuntimeException | StackOverflowError e) {
      if (e.getCause() instanceof IOException fault) {
        throw fault;
      }
      throw new NotStorableException("result cannot be serialized: " + e, e);
    }
  }

  @Nullable Object read(InputStream in, ClassLoader loader) throws IOException {
    return read(new Input(in), loader);
  }

  @Nullable Object read(byte[] bytes, int offset, int length, ClassLoader loader)
      throws IOException {
    return read(new Input(bytes, offset, length), loader);
  }

  private @Nullable Object read(Input in, ClassLoader loader) throws IOException {
    try {
      return kryo(loader).readClassAndObject(in);
    } catch (RuntimeException | StackOverflowError e) {
      throw new IOException("The stored result cannot be read: " + e, e);
    }
  }

  private Kryo kryo(ClassLoader loader) {
    Kryo kryo = new Kryo();
    kryo.setRegistrationRequired(false);
    kryo.setReferences(true);
    kryo.setClassLoader(loader);
    kryo.setInstantiatorStrategy(
        new com.esotericsoftware.kryo.util.DefaultInstantiatorStrategy(
            new StdInstantiatorStrategy()));
    userSerializers.forEach((type, supplier) -> kryo.addDefaultSerializer(type, supplier.get()));
    return kryo;
  }
}
