package dev.memostore.internal.decorate;

import dev.memostore.MemoException;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.function.FunctionOptions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.storage.Revision;
import java.lang.invoke.MethodType;
import java.lang.invoke.SerializedLambda;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Makes a store's functions from lambdas, and remembers them: a call site is analysed once. */
public final class LambdaFunctions {
  /** Past this, options are being made from data, and remembering them would only leak. */
  private static final int MOST_REMEMBERED = 10_000;

  private final Engine engine;
  private final Map<Object, MemoFunction> known = new ConcurrentHashMap<>();

  public LambdaFunctions(Engine engine) {
    this.engine = engine;
  }

  public Engine engine() {
    return engine;
  }

  public MemoFunction of(Object lambda, FunctionOptions options, int arity) {
    Class<?> type = Objects.requireNonNull(lambda, "the function is null").getClass();
    Object id = options.name().isEmpty() ? type : List.of(type, options.values());
    MemoFunction function = known.get(id);
    if (function != null) {
      return function;
    }
    if (known.size() >= MOST_REMEMBERED) {
      known.clear();
    }
    function = analyse(lambda, options, arity);
    return Objects.requireNonNullElse(known.putIfAbsent(id, function), function);
  }

  private MemoFunction analyse(Object lambda, FunctionOptions options, int arity) {
    engine.checkOpen();
    SerializedLambda described = Lambdas.describe(lambda);
    if (described == null) {
      throw new MemoException(
          "Cannot memoize "
              + lambda.getClass().getName()
              + ": it is not a lambda or a method reference."
              + " Pass a reference to its method, such as job::call.");
    }
    boolean isNamed = !options.name().isEmpty();
    String name = isNamed ? options.name() : Lambdas.label(described);
    Signature signature =
        new Signature(
            name,
            (isNamed ? "named " : Revision.UNNAMED) + name,
            options.version(),
            options.trackCode(),
            options.ignoreState(),
            Code.ofLambda(described, lambda.getClass()),
            Collections.nCopies(arity, Signature.Role.VALUE));
    return engine.function(
        signature,
        options,
        lambda.getClass().getClassLoader(),
        returnType(described, lambda.getClass()));
  }

  /** The erased type that the compiler inferred for the result. */
  private static Class<?> returnType(SerializedLambda lambda, Class<?> lambdaClass) {
    String descriptor = lambda.getInstantiatedMethodType();
    return MethodType.fromMethodDescriptorString(
            "()" + descriptor.substring(descriptor.indexOf(')') + 1), lambdaClass.getClassLoader())
        .returnType();
  }
}
