package dev.memostore.internal.code;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;

/** Which fields may be read of the objects that entry points have as their {@code this}. */
final class Receivers {
  /** For code of which nothing is known. */
  static final Receivers UNKNOWN = new Receivers();

  /** For each class of a receiver that stays within followed code, the fields that are read. */
  private final Map<Class<?>, Set<String>> fieldsRead = new HashMap<>();

  private Receivers() {}

  /**
   * Runs the walk to its end. A receiver's callbacks come last: its {@code toString()} or {@code
   * close()} may read any field, but runs only if it escapes.
   *
   * @param selves the type of {@code this} for each entry point that has one
   */
  static Receivers follow(Walk walk, Map<Body, Class<?>> selves, Collection<Class<?>> instances)
      throws Untrackable {
    for (Class<?> self : selves.values()) {
      if (!Modifier.isAbstract(self.getModifiers())) {
        walk.hold(self);
      }
    }
    for (Class<?> type : instances) {
      if (isSubtypeOfAny(type, selves.values())) {
        walk.hold(type);
      } else {
        walk.instantiate(type, false);
      }
    }
    Receivers receivers = new Receivers();
    List<Class<?>> escaped = new ArrayList<>();
    Map<Body, Class<?>> open = new HashMap<>(selves);
    for (boolean more = true; more; ) {
      walk.run();
      List<Class<?>> leaving = new ArrayList<>();
      for (Map.Entry<Body, Class<?>> entry : Map.copyOf(open).entrySet()) {
        if (Escape.from(entry.getKey(), entry.getValue(), walk)) {
          leaving.add(open.remove(entry.getKey()));
        }
      }
      for (Class<?> self : leaving) {
        escaped.add(self);
        walk.release(self, true);
      }
      more = !leaving.isEmpty();
    }
    receivers.note(walk, open.values(), escaped);
    walk.release(Object.class, false);
    walk.run();
    return receivers;
  }

  boolean reads(Field field) {
    Set<String> names = fieldsRead.get(field.getDeclaringClass());
    return names == null || names.contains(field.getName());
  }

  /** A read on any object counts, since that object may be the receiver by another route. */
  private void note(Walk walk, Collection<Class<?>> contained, Collection<Class<?>> escaped) {
    for (Class<?> type : classesOf(contained, walk)) {
      fieldsRead.put(type, new HashSet<>());
    }
    fieldsRead.keySet().removeAll(classesOf(escaped, walk));
    for (Body body : fieldsRead.isEmpty() ? Set.<Body>of() : walk.bodies.keySet()) {
      for (FieldInsnNode use : body.fields) {
        Class<?> owner =
            use.getOpcode() == Opcodes.GETFIELD ? walk.scope.load(use.owner, body.owner) : null;
        for (; owner != null; owner = owner.getSuperclass()) {
          Set<String> names = fieldsRead.get(owner);
          if (names != null) {
            names.add(use.name);
          }
        }
      }
    }
  }

  /** Every known class that may declare a field of such a receiver. */
  private static Set<Class<?>> classesOf(Collection<Class<?>> selves, Walk walk) {
    Set<Class<?>> classes = new HashSet<>();
    for (Class<?> self : selves) {
      classes.addAll(walk.scope.supertypes(self));
      for (Class<?> instance : walk.dispatch.instancesOf(self)) {
        classes.addAll(walk.scope.supertypes(instance));
      }
    }
    return classes;
  }

  private static boolean isSubtypeOfAny(Class<?> type, Collection<Class<?>> others) {
    for (Class<?> other : others) {
      if (other.isAssignableFrom(type)) {
        return true;
      }
    }
    return false;
  }
}
