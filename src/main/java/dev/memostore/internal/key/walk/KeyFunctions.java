package dev.memostore.internal.key.walk;

import dev.memostore.internal.key.encoding.MapEntry;
import dev.memostore.internal.reflect.Hierarchy;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A store's per-type key functions. */
public final class KeyFunctions {
  /** The function for a type and its subtypes. */
  record Rule(Class<?> type, Function<Object, @Nullable Object> function) {}

  private final Rule[] rules;

  /** Whether none applies to a scalar, so that scalars can be written without asking. */
  public final boolean spareScalars;

  /** Whether none applies to a {@code LocalDate}. */
  public final boolean spareDates;

  public KeyFunctions(Map<Class<?>, Function<Object, @Nullable Object>> functions) {
    // A subtype has a longer lineage than its supertypes. Names settle the rest, the same way
    // always.
    Map<String, Rule> ordered = new TreeMap<>();
    for (var entry : functions.entrySet()) {
      Class<?> type = entry.getKey();
      int rank = type == Object.class ? 0 : lineageSize(type);
      ordered.put((char) (0xFFFF - rank) + type.getName(), new Rule(type, entry.getValue()));
    }
    rules = ordered.values().toArray(new Rule[0]);
    boolean spare = true;
    for (Object scalar : List.of("", 0, 0L, 0.0, 0f, false, ' ', (short) 0, (byte) 0)) {
      spare &= ruleFor(scalar) == null;
    }
    spareScalars = spare;
    spareDates = ruleFor(LocalDate.EPOCH) == null;
  }

  private static int lineageSize(Class<?> type) {
    return type.isArray()
        ? 3 + lineageSize(type.getComponentType())
        : Hierarchy.of(type).size() + (type.isInterface() ? 1 : 0);
  }

  /** The most specific rule that covers the value. */
  public @Nullable Rule ruleFor(Object value) {
    for (Rule rule : rules) {
      if (rule.type().isInstance(value)) {
        return value instanceof MapEntry ? null : rule;
      }
    }
    return null;
  }
}
