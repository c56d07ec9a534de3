package dev.memostore.internal.key;

import dev.memostore.ByName;
import dev.memostore.NotKey;
import dev.memostore.internal.code.Code;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * An instance field that counts.
 *
 * @param name its name in the key
 * @param plumbing whether its declared type is left out, so that null is left out too
 */
record Slot(Field field, String name, boolean byName, boolean plumbing) {
  /** The fields that one class declares, by name, without those that are left out. */
  static List<Slot> declaredBy(Class<?> owner) {
    Map<String, Slot> slots = new TreeMap<>();
    int captured = 0;
    for (Field field : owner.getDeclaredFields()) {
      if (counts(field)) {
        // A captured variable goes by position, so that renaming it changes nothing.
        boolean isCaptured = field.isSynthetic() && field.getName().startsWith("val$");
        String name = isCaptured ? "val$" + captured++ : field.getName();
        Class<?> type = field.getType();
        Slot slot =
            new Slot(
                Access.open(field, owner),
                name,
                field.isAnnotationPresent(ByName.class),
                KnownTypes.isForPlumbing(field));
        // Only an obfuscator gives two fields one name.
        slots.put(slots.containsKey(name) ? name + ":" + type.getName() : name, slot);
      }
    }
    return new ArrayList<>(slots.values());
  }

  private static boolean counts(Field field) {
    String name = field.getName();
    return (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
        && !field.isAnnotationPresent(NotKey.class)
        && !name.startsWith("$jacoco")
        && !name.startsWith("__$")
        && !Libraries.isDerived(field)
        && (!isOuter(field) || OuterUse.isRead(field));
  }

  /** Whether this is an inner class's reference to its enclosing instance. */
  private static boolean isOuter(Field field) {
    return field.isSynthetic() && field.getName().startsWith("this$");
  }

  /** For a field of some code's {@code this}, whose enclosing object counts as it does itself. */
  void writeRead(Object owner, Code code, Sink sink) {
    Object outer = isOuter(field) ? Access.read(field, owner) : null;
    if (outer == null || sink.isSelf(outer)) {
      write(owner, sink);
    } else {
      sink.receiver(field, outer, code);
    }
  }

  void write(Object owner, Sink sink) {
    Object value = Access.read(field, owner);
    if (value == null && plumbing) {
      sink.out().tag(Tag.LEFT_OUT);
    } else if (value != null && isOuter(field) && sink.isSelf(value)) {
      sink.out().tag(Tag.SELF);
    } else {
      sink.held(field, value, byName);
    }
  }
}
