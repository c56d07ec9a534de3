package dev.memostore.internal.library.spark;

import dev.memostore.internal.library.Library;
import dev.memostore.internal.library.Reflection;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Spark 3.5 and 4. */
public final class Spark implements Library {
  private static final String HOME = "org.apache.spark.";

  /** Plans, which tell how to get data and not what it is. */
  private static final Set<String> PLANS =
      Set.of(HOME + "sql.Dataset", HOME + "rdd.RDD", HOME + "api.java.JavaRDDLike");

  private static final Set<String> SESSIONS =
      Set.of(
          HOME + "sql.SparkSession",
          HOME + "sql.SQLContext",
          HOME + "SparkContext",
          HOME + "api.java.JavaSparkContext");

  private static final Set<String> REFUSED =
      Stream.concat(PLANS.stream(), SESSIONS.stream()).collect(Collectors.toUnmodifiableSet());

  @Override
  public Set<String> refused() {
    return REFUSED;
  }

  @Override
  public @Nullable String fixFor(String refused) {
    String readInside =
        "give the function the Path of its input, and read that through SparkSession.active() inside it.";
    if (PLANS.contains(refused)) {
      return "Memoize the work on each row, inside map or a UDF. Or " + readInside;
    }
    return SESSIONS.contains(refused) ? "Instead, " + readInside : null;
  }

  @Override
  public @Nullable View keyOf(Class<?> type) {
    if (Hierarchy.isA(type, HOME + "broadcast.Broadcast")) {
      // Its fields hold a number that the application gave it.
      return broadcast -> Collections.singletonList(Reflection.call(broadcast, "value"));
    } else if (Hierarchy.isA(type, HOME + "util.AccumulatorV2")) {

      // Another's accumulator may keep its value in a transient field, which the first release left
      // out.
      return type.getName().startsWith(HOME) ? (Excerpt) Spark::dataOf : Spark::dataOf;
    }
    return null;
  }

  /** A task only adds to its copy of an accumulator. The driver's holds data. */
  private static Object dataOf(Object sum) throws ReflectiveOperationException {
    return Objects.equals(Reflection.call(sum, "isAtDriverSide"), true)
        ? Collections.singletonList(Reflection.call(sum, "value"))
        : List.of();
  }

  /** What a schema and its parts work out on demand, as when a column is looked up by name. */
  @Override
  public boolean isDerived(Field field) {
    Class<?> owner = field.getDeclaringClass();
    return owner.getName().startsWith(HOME + "sql.types.")
        && (Modifier.isTransient(field.getModifiers())
            || field.getName().startsWith("bitmap$")
            || Arrays.stream(owner.getDeclaredMethods())
                .anyMatch(method -> method.getName().equals(field.getName() + "$lzycompute")));
  }
}
