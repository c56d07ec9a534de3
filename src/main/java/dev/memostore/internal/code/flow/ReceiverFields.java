package dev.memostore.internal.code.flow;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.reach.ReachabilityWalk;
import dev.memostore.internal.code.unit.CodeUnit;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;

/**
 * Which fields may be read of each entry point's {@code this}, and of the objects that enclose it.
 */
public final class ReceiverFields {
  /** For code of which nothing is known. */
  public static final ReceiverFields UNKNOWN = new ReceiverFields();

  /** For each class of a receiver that stays within followed code, the fields that are read. */
  private final Map<Class<?>, Set<String>> fieldsRead = new HashMap<>();

  /** An entry point's {@code this}, or the object that encloses {@code inner}. */
  private static final class Self {
    final CodeUnit entry;
    final Class<?> type;
    final @Nullable Self inner;

    Self(CodeUnit entry, Class<?> type, @Nullable Self inner) {
      this.entry = entry;
      this.type = type;
      this.inner = inner;
    }

    boolean isOrEncloses(Class<?> other) {
      return type == other || (inner != null && inner.isOrEncloses(other));
    }
  }

  private ReceiverFields() {}

  /**
   * Runs the walk to its end. A receiver's callbacks come last: its {@code toString()} or {@code
   * close()} may read any field, but runs only if it escapes.
   *
   * @param selves the type of {@code this} for each entry point that has one
   */
  public static ReceiverFields follow(
      ReachabilityWalk walk, Map<CodeUnit, Class<?>> selves, Collection<Class<?>> instances)
      throws UntrackableException {
    List<Self> open = new ArrayList<>();
    for (Map.Entry<CodeUnit, Class<?>> self : selves.entrySet()) {
      addWithEnclosing(new Self(self.getKey(), self.getValue(), null), open, walk);
    }
    List<Class<?>> types = typesOf(open);
    for (Class<?> self : types) {
      if (!Modifier.isAbstract(self.getModifiers())) {
        walk.hold(self);
      }
    }
    for (Class<?> type : instances) {
      if (isSubtypeOfAny(type, types)) {
        walk.hold(type);
      } else {
        walk.instantiate(type, false);
      }
    }
    ReceiverFields receivers = new ReceiverFields();
    List<Self> escaped = new ArrayList<>();
    for (boolean more = true; more; ) {
      walk.run();
      List<Self> leaving = new ArrayList<>();
      for (Self self : open) {
        if (leaving.contains(self.inner)
            || EscapeAnalysis.from(self.entry, self.type, self.inner != null, walk)) {
          leaving.add(self);
        }
      }
      for (Self self : leaving) {
        walk.release(self.type, true);
      }
      escaped.addAll(leaving);
      more = open.removeAll(leaving);
    }
    receivers.note(walk, typesOf(open), typesOf(escaped));
    walk.release(Object.class, false);
    walk.run();
    return receivers;
  }

  private static void addWithEnclosing(Self self, List<Self> to, ReachabilityWalk walk) {
    to.add(self);
    for (ClassFile file : walk.scope.hierarchy(self.type)) {
      for (FieldNode field : file.node.fields) {
        if ((field.access & Opcodes.ACC_SYNTHETIC) != 0 && field.name.startsWith("this$")) {
          Class<?> outer = walk.scope.load(Type.getType(field.desc).getInternalName(), file.type);
          if (outer != null && !self.isOrEncloses(outer)) {
            addWithEnclosing(new Self(self.entry, outer, self), to, walk);
          }
        }
      }
    }
  }

  private static List<Class<?>> typesOf(List<Self> selves) {
    List<Class<?>> types = new ArrayList<>();
    for (Self self : selves) {
      types.add(self.type);
    }
    return types;
  }

  public boolean reads(Field field) {
    Set<String> names = fieldsRead.get(field.getDeclaringClass());
    return names == null || names.contains(field.getName());
  }

  /** A read on any object counts, since that object may be the receiver by another route. */
  private void note(
      ReachabilityWalk walk, Collection<Class<?>> contained, Collection<Class<?>> escaped) {
    for (Class<?> type : classesOf(contained, walk)) {
      fieldsRead.put(type, new HashSet<>());
    }
    fieldsRead.keySet().removeAll(classesOf(escaped, walk));
    for (CodeUnit body : fieldsRead.isEmpty() ? Set.<CodeUnit>of() : walk.bodies.keySet()) {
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
  private static Set<Class<?>> classesOf(Collection<Class<?>> selves, ReachabilityWalk walk) {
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
