package dev.memostore.internal.library;

import java.lang.reflect.Field;
import java.util.Set;

final class SnakeYaml implements Library {
  /** What a {@code Yaml} keeps of the last document that it read or wrote. */
  private static final Set<String> LEFTOVERS =
      Set.of(
          "composer",
          "constructedObjects",
          "objectToRepresent",
          "propertiesCache",
          "readOnlyProperties",
          "recursiveObjects",
          "representedObjects");

  @Override
  public boolean isDerived(Field field) {
    String owner = field.getDeclaringClass().getName();
    // A Yaml's name is its identity hash code.
    return owner.startsWith("org.yaml.snakeyaml.")
        && (LEFTOVERS.contains(field.getName())
            || (owner.endsWith(".Yaml") && field.getName().equals("name")));
  }
}
