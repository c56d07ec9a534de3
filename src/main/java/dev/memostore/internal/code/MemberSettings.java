package dev.memostore.internal.code;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;

/**
 * The instance fields that a function's own code reads and, outside constructors, never assigns.
 */
final class MemberSettings {
  static final MemberSettings NONE = new MemberSettings();

  private final Map<Class<?>, SortedSet<String>> names = new HashMap<>();

  private MemberSettings() {}

  /** {@code bodies} tells of all that is reached whether it is called. */
  MemberSettings(Map<Body, Boolean> bodies, Scope scope) {
    Map<FieldNode, Class<?>> read = new HashMap<>();
    Set<FieldNode> assigned = new HashSet<>();
    for (Map.Entry<Body, Boolean> reached : bodies.entrySet()) {
      Body body = reached.getKey();
      Set<FieldNode> readHere = new HashSet<>();
      for (FieldInsnNode use : body.fields) {
        Scope.Field field = Scope.isStatic(use) ? null : scope.field(use, body.owner);
        if (field == null || scope.isBundled(field.file.type)) {
          continue;
        }
        if (use.getOpcode() == Opcodes.GETFIELD) {
          readHere.add(field.node);
          read.put(field.node, field.file.type);
        } else if (!"<init>".equals(body.method.name)
            // A callback that reads a field first keeps a count or a cache in it.
            && (reached.getValue() || readHere.contains(field.node))) {
          assigned.add(field.node);
        }
      }
    }
    read.keySet().removeAll(assigned);
    for (Map.Entry<FieldNode, Class<?>> field : read.entrySet()) {
      SortedSet<String> ofClass = names.getOrDefault(field.getValue(), new TreeSet<>());
      ofClass.add(field.getKey().name);
      names.put(field.getValue(), ofClass);
    }
  }

  /** Those that the class declares, by name, and then those of its superclasses. */
  List<Field> of(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (String name : names.getOrDefault(owner, Collections.emptySortedSet())) {
        try {
          fields.add(owner.getDeclaredField(name));
        } catch (NoSuchFieldException | LinkageError e) {
          break; // The type of some field is missing, so reflection shows none of them.
        }
      }
    }
    return fields;
  }

  boolean anyCanBeAssigned(Class<?> type) {
    for (Field field : of(type)) {
      if (!Modifier.isFinal(field.getModifiers())) {
        return true;
      }
    }
    return false;
  }
}
