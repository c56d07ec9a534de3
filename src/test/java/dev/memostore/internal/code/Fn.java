package dev.memostore.internal.code;

import java.io.Serializable;
import java.lang.invoke.SerializedLambda;
import java.util.HexFormat;

/** The serializable function that the compiled test programs return. */
public interface Fn extends Serializable {
  Object apply(int n) throws Exception;

  static Code code(Object lambda) {
    return Code.ofLambda(Lambdas.describe(lambda), lambda.getClass());
  }

  /** With the classes of the captured values, as a key would add them. */
  static ReachableCode reach(Object lambda) {
    SerializedLambda described = Lambdas.describe(lambda);
    ReachableCode reach = code(lambda).reach();
    for (int i = 0; i < described.getCapturedArgCount(); i++) {
      Object value = described.getCapturedArg(i);
      reach =
          Lambdas.describe(value) != null ? reach.with(code(value)) : reach.with(value.getClass());
    }
    return reach;
  }

  /** The digest, or why there is none. */
  static String describe(Object lambda) {
    ReachableCode reach = reach(lambda);
    return reach.untracked() != null ? reach.untracked() : HexFormat.of().formatHex(reach.digest());
  }
}
