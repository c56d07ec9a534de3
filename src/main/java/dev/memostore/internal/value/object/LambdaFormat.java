package dev.memostore.internal.value.object;

import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.reflect.PlainLambdas;
import dev.memostore.internal.value.format.CycleRepairs;
import dev.memostore.internal.value.format.ForwardReference;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import dev.memostore.internal.value.jdk.ClassFormat;
import java.lang.invoke.SerializedLambda;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a serializable lambda replaces itself with. The compiler numbers lambda bodies, so an edit
 * can give a stored name to another body: a checksum of the body is stored too.
 */
public final class LambdaFormat implements ValueFormat {
  public static final int TAG = 63;

  @Override
  public int tag() {
    return TAG;
  }

  @Override
  public void write(ValueWriter writer, Object value) {
    SerializedLambda lambda = (SerializedLambda) value;
    Class<?> home = homeOf(lambda, writer.loader());
    writer.write(home);
    writer.write(lambda.getFunctionalInterfaceClass());
    writer.write(lambda.getFunctionalInterfaceMethodName());
    writer.write(lambda.getFunctionalInterfaceMethodSignature());
    writer.write(lambda.getImplMethodKind());
    writer.write(lambda.getImplClass());
    writer.write(lambda.getImplMethodName());
    writer.write(lambda.getImplMethodSignature());
    writer.write(lambda.getInstantiatedMethodType());
    writer.out().writeVarInt(lambda.getCapturedArgCount(), true);
    for (int i = 0; i < lambda.getCapturedArgCount(); i++) {
      writer.write(lambda.getCapturedArg(i), ".captured[" + i + "]");
    }
    writer.write(checksum(home, lambda));
  }

  @Override
  public @Nullable Object read(ValueReader reader) {
    Class<?> home = reader.read(Class.class);
    SerializedLambda lambda =
        new SerializedLambda(
            home,
            reader.read(String.class),
            reader.read(String.class),
            reader.read(String.class),
            reader.read(Integer.class),
            reader.read(String.class),
            reader.read(String.class),
            reader.read(String.class),
            reader.read(String.class),
            captured(reader));
    if (!checksum(home, lambda).equals(reader.read())) {
      throw new RefusedValueException(" whose code in " + home.getName() + " has changed", null);
    }
    return PlainLambdas.isStoredForm(lambda)
        ? rebuild(home, lambda)
        : SerializationHooks.call(
            Objects.requireNonNull(SerializationHooks.readResolve(SerializedLambda.class)), lambda);
  }

  private static Object rebuild(Class<?> home, SerializedLambda lambda) {
    try {
      return PlainLambdas.rebuild(home, lambda);
    } catch (VirtualMachineError e) {
      throw e;
    } catch (Throwable e) {
      throw new RefusedValueException(
          " that is not Serializable and cannot be made again (" + e + ")",
          "Run with the agent",
          e);
    }
  }

  private static @Nullable Object[] captured(ValueReader reader) {
    @Nullable Object[] captured = reader.readElements();
    if (ForwardReference.among(captured)) {
      throw CycleRepairs.unbuildable();
    }
    return captured;
  }

  private static Class<?> homeOf(SerializedLambda lambda, ClassLoader loader) {
    try {
      return ClassFormat.load(lambda.getCapturingClass().replace('/', '.'), loader);
    } catch (ClassNotFoundException e) {
      throw new RefusedValueException(
          " whose class the function's class loader cannot load", null, e);
    }
  }

  /** Empty for a reference to a named method, and for the JDK, whose names are trusted. */
  private static String checksum(Class<?> home, SerializedLambda lambda) {
    if (Jdk.owns(home)
        || !lambda.getImplClass().equals(lambda.getCapturingClass())
        || !lambda.getImplMethodName().contains("$")) {
      return "";
    }
    String checksum = CodeChecksum.checksum(home, lambda.getImplMethodName());
    if (checksum.isEmpty()) {
      throw new RefusedValueException(
          " whose bytecode cannot be read, so a later run could not recognize it",
          "Use a method reference or a named class");
    }
    return checksum;
  }
}
