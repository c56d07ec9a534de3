package dev.memostore.internal.key.jdk;

import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.reflect.Jdk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamField;
import java.io.OutputStream;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a JDK object's private state through Java serialization, the one door that needs no {@code
 * --add-opens}. Only the object itself is serialized: those that it refers to are handed back, so
 * they need not be serializable and are keyed by their own rules.
 */
final class SerialForm extends ObjectOutputStream {
  private final List<Object> parts = new ArrayList<>();
  private final List<Class<?>> classes = new ArrayList<>();
  private @Nullable Object root;

  private SerialForm(OutputStream bytes) throws IOException {
    super(bytes);
    enableReplaceObject(true);
  }

  static void write(Object value, ValueSink sink) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    SerialForm form = of(value, bytes);
    sink.out().tag(KeyTag.SERIAL_FORM).bytes(bytes.toByteArray()).count(form.parts.size());
    for (Class<?> type : form.classes) {
      sink.type(type);
    }
    for (Object part : form.parts) {
      sink.part(".*", part instanceof SerializedLambda lambda ? restore(lambda) : part);
    }
  }

  /** The first object that a wrapper refers to, or what that one is replaced with in a stream. */
  static @Nullable Object firstPartOf(Object wrapper) {
    List<Object> parts = of(wrapper, OutputStream.nullOutputStream()).parts;
    return parts.isEmpty() ? null : parts.get(0);
  }

  private static SerialForm of(Object value, OutputStream bytes) {
    try (SerialForm form = new SerialForm(bytes)) {
      form.writeObject(value);
      return form;
    } catch (IOException e) {
      throw UnkeyableValueException.threw("serializing it", e);
    }
  }

  /** The stream swaps a lambda for its description before we see it; its code needs it back. */
  private static Object restore(SerializedLambda lambda) {
    String hostName = lambda.getCapturingClass().replace('/', '.');
    for (Class<?> host : of(lambda, OutputStream.nullOutputStream()).classes) {
      if (host.getName().equals(hostName) && !Jdk.owns(host)) {
        try {
          Method factory = host.getDeclaredMethod("$deserializeLambda$", SerializedLambda.class);
          return MemberAccess.open(factory, host).invoke(null, lambda);
        } catch (ReflectiveOperationException e) {
          throw UnkeyableValueException.threw("restoring a lambda in it", e);
        }
      }
    }
    return lambda;
  }

  @Override
  protected Object replaceObject(Object object) {
    if (root == null) {
      root = object;
      return object;
    }
    parts.add(object);
    return Integer.toString(parts.size());
  }

  @Override
  protected void writeClassDescriptor(ObjectStreamClass descriptor) throws IOException {
    classes.add(descriptor.forClass());
    writeUTF(ClassNames.of(descriptor.forClass()));
    writeInt(descriptor.getFields().length);
    for (ObjectStreamField field : descriptor.getFields()) {
      writeUTF(field.getName());
      writeByte(field.getTypeCode());
    }
  }
}
