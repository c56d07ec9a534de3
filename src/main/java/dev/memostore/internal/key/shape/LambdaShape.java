package dev.memostore.internal.key.shape;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyShape;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.text.Words;
import java.lang.invoke.SerializedLambda;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A serializable lambda or method reference: which code it is, and what it captured. */
public final class LambdaShape implements KeyShape {
  @Override
  public void write(Object value, ValueSink sink) {
    boolean isStandard = Jdk.owns(value.getClass());
    if (isStandard && value.getClass() == Function.identity().getClass()) {
      // Not Serializable, and nobody can cast it to be.
      sink.out().tag(KeyTag.JDK_VALUE).text("Function.identity");
      return;
    }
    SerializedLambda lambda = describe(value);
    if (Libraries.anyLanguage(language -> language.ownsLambdasOf(lambda.getImplClass()))) {
      isStandard = true;
      sink.type(value.getClass().getNestHost());
    }
    // The JDK's names for its serializable lambdas are fixed, being part of their serial form.
    if (isStandard || !Lambdas.hasGeneratedName(lambda)) {
      KeyEncoder out = sink.out().tag(KeyTag.METHOD_REFERENCE);
      out.text(lambda.getImplClass()).text(lambda.getImplMethodName());
      out.text(lambda.getImplMethodSignature());
    } else {
      sink.out().tag(KeyTag.LAMBDA);
      sink.fingerprint(Code.ofLambda(lambda, value.getClass()));
    }
    if (!isStandard) {
      @Nullable Object[] captured = new Object[lambda.getCapturedArgCount()];
      for (int i = 0; i < captured.length; i++) {
        captured[i] = lambda.getCapturedArg(i);
      }
      sink.closure(Code.ofLambda(lambda, value.getClass()), Arrays.asList(captured));
      // Its default methods can be called too.
      for (Class<?> implemented : value.getClass().getInterfaces()) {
        sink.type(implemented);
      }
    }
    sink.out().text(lambda.getFunctionalInterfaceClass()).count(lambda.getCapturedArgCount());
    for (int i = 0; i < lambda.getCapturedArgCount(); i++) {
      if (i == 0 && !isStandard && Lambdas.capturesThis(lambda)) {
        sink.receiver(".this", lambda.getCapturedArg(0), Code.ofLambda(lambda, value.getClass()));
      } else {
        sink.held(isStandard ? madeBy(lambda) : ".captured", lambda.getCapturedArg(i), false);
      }
    }
  }

  /** The step to what the user gave the JDK's method that made this, as in ".comparing(...)". */
  private static String madeBy(SerializedLambda lambda) {
    String label = Lambdas.label(lambda);
    return label.substring(label.lastIndexOf('.')) + "(...)";
  }

  public static SerializedLambda describe(Object value) {
    SerializedLambda lambda =
        value instanceof SerializedLambda described ? described : Lambdas.describe(value);
    if (lambda != null) {
      return lambda;
    }
    Class<?>[] interfaces = value.getClass().getInterfaces();
    Class<?> implemented = interfaces.length == 0 ? Function.class : interfaces[0];
    throw UnkeyableValueException.of(
        "is a lambda that is not Serializable, so its code is unknown",
        Libraries.advice(
            Language.Advice.KNOWN_LAMBDA,
            value.getClass().getNestHost(),
            Words.castToSerializable(implemented) + "."),
        value.getClass());
  }
}
