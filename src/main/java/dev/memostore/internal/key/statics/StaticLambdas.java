package dev.memostore.internal.key.statics;

import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.PlainLambdas;
import java.io.Serializable;
import java.lang.reflect.Field;

/** Which plain lambdas in static fields count by their code. Only the agent knows that code. */
final class StaticLambdas {
  private StaticLambdas() {}

  /** A {@code Runnable} is a hook: it takes nothing and returns nothing. */
  static boolean isKnown(Object value) {
    return PlainLambdas.isKnown(value.getClass())
        && ReachableCode.counts(value.getClass())
        && !(value instanceof Runnable);
  }

  /**
   * Whether it is the user's, and not from a static initializer. Such an initializer counts as code
   * already, and leaving its lambdas out keeps the key the same with and without the agent.
   */
  static boolean wasPutThereLater(Object value, Class<?> home) {
    return isKnown(value)
        && Authorship.isEditable(value.getClass().getNestHost(), home)
        && !Lambdas.isFromStaticInitializer(value);
  }

  /**
   * Without the agent, warns of one that the program has put there as it ran, as in {@code main}.
   */
  static void warnIfUncounted(Object lambda, Field setting, KeyScope scope) {
    Class<?> home = setting.getDeclaringClass();
    boolean isUnknown =
        !(lambda instanceof Serializable || lambda instanceof Runnable || isKnown(lambda));
    Class<?> maker =
        isUnknown
                && scope.code.tracked != null
                && scope.code.tracked.untracked()
                    == null // or nothing is stored, and that is warned of
                && Authorship.isEditable(lambda.getClass().getNestHost(), home)
            ? Lambdas.makerOutside(scope.code.all, lambda, setting)
            : null;
    if (maker != null) {
      scope.code.unseen.unknownLambda(maker);
    }
  }
}
