package dev.memostore.internal.key.walk;

import dev.memostore.internal.key.encoding.FieldPaths;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A hash of each of the first parts of a call's values, by its path. A key holds only digests, so
 * it takes two outlines to tell which field made two keys differ.
 */
public final class Outline {
  private static final int MOST_PARTS = 1_000;

  /** Of a long collection, so that the fields after it have room. */
  static final int MOST_ELEMENTS = 16;

  /**
   * A part of a value.
   *
   * @param owner the class of the last field on the way there; null if there is none
   */
  public record Part(
      String label, String variable, String path, @Nullable Class<?> owner, int hash) {}

  /** By label and path. A part comes before the one that holds it. */
  private final Map<String, Part> parts = new LinkedHashMap<>();

  private final List<Object> steps = new ArrayList<>();
  private String label = "";
  private String variable = "";

  private final @Nullable Predicate<Object> sought;
  private final List<Part> found = new ArrayList<>(0);

  public Outline() {
    this(null);
  }

  /** It also collects the values that are {@code sought}, where fields alone lead to them. */
  public Outline(@Nullable Predicate<Object> sought) {
    this.sought = sought;
  }

  public void clear() {
    parts.clear();
    found.clear();
  }

  public Collection<Part> parts() {
    return parts.values();
  }

  public List<Part> found() {
    return found;
  }

  void notice(Object step, Object value) {
    if (sought == null || !sought.test(value)) {
      return;
    }
    List<Object> way = new ArrayList<>(steps);
    way.add(step);
    if (way.stream().allMatch(one -> one instanceof Field || "".equals(one))) {
      Class<?> owner = step instanceof Field field ? field.getDeclaringClass() : null;
      found.add(new Part(label, variable, FieldPaths.of(way), owner, value.hashCode()));
    }
  }

  /** The parts that follow are of this value. */
  public void begin(String label, String variable) {
    this.label = label;
    this.variable = variable;
    steps.clear();
  }

  /** False if the part that the step leads to is left out, with all below it. */
  boolean enter(Object step) {
    boolean isWanted =
        parts.size() < MOST_PARTS
            && !"[*]".equals(step)
            && !(step instanceof Integer index && index >= MOST_ELEMENTS);
    if (isWanted) {
      steps.add(step);
    }
    return isWanted;
  }

  void leave(int hash) {
    add(steps, hash);
    steps.remove(steps.size() - 1);
  }

  int depth() {
    return steps.size();
  }

  void backTo(int depth) {
    steps.subList(depth, steps.size()).clear();
  }

  /** For a walk that is not recursive. The hash is of the node's own scalars. */
  void add(GraphNode node, int hash) {
    if (parts.size() < MOST_PARTS && node.depth < MOST_ELEMENTS) {
      List<Object> way = new ArrayList<>(steps);
      for (GraphNode at = node; at != null; at = at.parent) {
        way.add(steps.size(), at.step);
      }
      add(way, hash);
    }
  }

  private void add(List<Object> way, int hash) {
    Class<?> owner = null;
    for (Object step : way) {
      owner = step instanceof Field field ? field.getDeclaringClass() : owner;
    }
    String path = FieldPaths.of(way);
    // Steps that are not shown, or not told apart, give one path to several parts.
    Part earlier = parts.remove(label + path);
    parts.put(
        label + path,
        new Part(label, variable, path, owner, earlier == null ? hash : earlier.hash() + hash));
  }

  /** The innermost part that both outlines have and that differs. */
  public @Nullable Part firstChangeIn(Outline later) {
    for (Map.Entry<String, Part> part : parts.entrySet()) {
      Part now = later.parts.get(part.getKey());
      if (now != null && now.hash() != part.getValue().hash()) {
        return now;
      }
    }
    return null;
  }
}
