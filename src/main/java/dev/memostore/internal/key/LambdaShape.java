package dev.memostore.internal.key;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.Lambdas;
import java.io.Serializable;
import java.lang.invoke.SerializedLambda;

/** A serializable lambda or method reference: which code it is, and what it captured. */
final class LambdaShape implements Shape {
  @Override
  public void write(Object value, Sink sink) {
    boolean ofJdk = ClassNames.isJdk(value.getClass());
    SerializedLambda lambda = describe(value, ofJdk);
    // The JDK's names for its serializable lambdas are fixed, being part of their serial form.
    if (ofJdk || !lambda.getImplMethodName().startsWith("lambda$")) {
      Encoder out = sink.out().tag(Tag.METHOD_REFERENCE);
      out.text(lambda.getImplClass()).text(lambda.getImplMethodName());
      out.text(lambda.getImplMethodSignature());
    } else {
      sink.out().tag(Tag.LAMBDA);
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

  static SerializedLambda describe(Object value, boolean ofJdk) {
    if (value instanceof SerializedLambda described) {
      return described;
    }
    if (value instanceof Serializable) {
      if (!ofJdk && !Access.isOpen(value.getClass())) {
        throw Access.closed(value.getClass());
      }
      Object described = ofJdk ? SerialForm.replacementOf(value) : Lambdas.describe(value);
      if (described instanceof SerializedLambda lambda) {
        return lambda;
      }
    }
    Class<?>[] interfaces = value.getClass().getInterfaces();
    String name = interfaces.length == 0 ? "Function" : interfaces[0].getSimpleName();
    throw Refusal.of(
        "is a lambda that is not Serializable, so its code is unknown",
        "Cast it to (" + name + " & Serializable) where it is written.");
  }
}
