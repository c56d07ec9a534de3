package dev.memostore.internal.key.shape;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyShape;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.reflect.Jdk;
import java.lang.invoke.SerializedLambda;
import java.util.function.Function;

/** A serializable lambda or method reference: which code it is, and what it captured. */
public final class LambdaShape implements KeyShape {
  @Override
  public void write(Object value, ValueSink sink) {
    boolean ofJdk = Jdk.owns(value.getClass());
    if (ofJdk && value.getClass() == Function.identity().getClass()) {
      // Not Serializable, and nobody can cast it to be.
      sink.out().tag(KeyTag.JDK_VALUE).text("Function.identity");
      return;
    }
    SerializedLambda lambda = describe(value);
    // The JDK's names for its serializable lambdas are fixed, being part of their serial form.
    if (ofJdk || !Lambdas.hasGeneratedName(lambda)) {
      KeyEncoder out = sink.out().tag(KeyTag.METHOD_REFERENCE);
      out.text(lambda.getImplClass()).text(lambda.getImplMethodName());
      out.text(lambda.getImplMethodSignature());
    } else {
      sink.out().tag(KeyTag.LAMBDA);
      sink.fingerprint(Code.ofLambda(lambda, value.getClass()));
    }
    if (!ofJdk) {
      sink.code(Code.ofLambda(lambda, value.getClass()));
      // Its default methods can be called too.
      for (Class<?> implemented : value.getClass().getInterfaces()) {
        sink.type(implemented);
      }
    }
    sink.out().text(lambda.getFunctionalInterfaceClass()).count(lambda.getCapturedArgCount());
    for (int i = 0; i < lambda.getCapturedArgCount(); i++) {
      if (i == 0 && !ofJdk && Lambdas.capturesThis(lambda)) {
        sink.receiver(".this", lambda.getCapturedArg(0), Code.ofLambda(lambda, value.getClass()));
      } else {
        sink.held(".captured", lambda.getCapturedArg(i), false);
      }
    }
  }

  public static SerializedLambda describe(Object value) {
    SerializedLambda lambda =
        value instanceof SerializedLambda described ? described : Lambdas.describe(value);
    if (lambda != null) {
      return lambda;
    }
    Class<?>[] interfaces = value.getClass().getInterfaces();
    String name = interfaces.length == 0 ? "Function" : interfaces[0].getSimpleName();
    throw UnkeyableValueException.of(
        "is a lambda that is not Serializable, so its code is unknown",
        "Cast it to (" + name + " & Serializable) where it is written.",
        value.getClass());
  }
}
