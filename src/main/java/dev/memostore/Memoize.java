package dev.memostore;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Memoizes a method of an object that {@code MemoStore.wrap} or {@code MemoStore.create} returned.
 * With {@code -javaagent:memostore-agent.jar} it memoizes any other method too, through {@code
 * MemoStore.global()}. It may stand on the implementation or on a declaration that the
 * implementation overrides; the nearest one applies, whole. The elements are the options of {@code
 * Named}.
 *
 * <p>Durations are text: {@code "250ms"}, {@code "90s"}, {@code "6h"}, {@code "7d"} or ISO-8601.
 * Every element is checked when the object is decorated, or with the agent at the first call, and a
 * mistake is a {@link MemoException}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Memoize {
  /**
   * The name in statistics, in messages and for clearing.
   *
   * @return the name; by default {@code Type.method}, of the type that was decorated
   */
  String name() default "";

  /**
   * How long a computation must take for its result to be written to disk.
   *
   * @return a duration; by default the store's
   */
  String threshold() default "";

  /**
   * How long a result stays valid, across runs. It is part of the code, so changing it recomputes.
   *
   * @return a duration; by default for ever
   */
  String ttl() default "";

  /**
   * A label that is part of the key: change it to recompute.
   *
   * @return any text
   */
  String version() default "";

  /**
   * Whether the code that the method can reach is part of the key.
   *
   * @return false to keep results through edits
   */
  boolean trackCode() default true;

  /**
   * Whether the object's fields and static settings are left out of the key.
   *
   * @return true to key the arguments alone
   */
  boolean ignoreState() default false;

  /**
   * How many of the method's results the memory tier holds.
   *
   * @return the limit; by default only the store's limit in bytes applies
   */
  long maxEntries() default Long.MAX_VALUE;

  /**
   * How many hits a result serves before it is computed again, across runs.
   *
   * @return the limit; by default none
   */
  long maxUses() default Long.MAX_VALUE;

  /**
   * Whether callers get copies of a mutable result, or one instance.
   *
   * @return the kind of sharing
   */
  Sharing sharing() default Sharing.COPY;

  /**
   * The name of a {@code boolean} method of the same object that takes the same arguments. A call
   * for which it returns false runs as if it were not memoized.
   *
   * @return a method's name; by default every call is memoized
   */
  String when() default "";

  /**
   * The name of a {@code boolean} method of the same object that takes the result. A result for
   * which it returns false is returned and not kept, and if it was kept earlier, is computed again.
   * A future is passed once it has completed.
   *
   * @return a method's name; by default every result is kept
   */
  String keepIf() default "";
}
