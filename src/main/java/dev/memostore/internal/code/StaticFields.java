package dev.memostore.internal.code;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;

/** The static fields that a function reads and assigns. */
final class StaticFields {
  private final Scope scope;
  private final Class<?> home;
  private final Map<FieldNode, ClassFile> read = new HashMap<>();
  private final Set<FieldNode> assigned = new HashSet<>();

  StaticFields(Scope scope, Class<?> home) {
    this.scope = scope;
    this.home = home;
  }

  /** Notes a use. On a field's first read, returns the {@link #assignmentsTo} it. */
  List<Body> use(Scope.Field field, FieldInsnNode use, boolean called) throws Untrackable {
    if (use.getOpcode() == Opcodes.PUTSTATIC) {
      if (called) {
        assigned.add(field.node);
      }
      return List.of();
    }
    boolean first = read.put(field.node, field.file) == null;
    return first && mayHoldOtherCode(field) ? assignmentsTo(field) : List.of();
  }

  List<Field> settings() throws Untrackable {
    Map<String, Field> settings = new TreeMap<>();
    for (Map.Entry<FieldNode, ClassFile> entry : read.entrySet()) {
      FieldNode field = entry.getKey();
      Class<?> owner = entry.getValue().type;
      boolean isFinal = (field.access & Opcodes.ACC_FINAL) != 0;
      if (assigned.contains(field)
          || (field.access & (Opcodes.ACC_SYNTHETIC | Opcodes.ACC_ENUM)) != 0
          || (isFinal && field.value != null)) {
        continue;
      }
      try {
        settings.put(owner.getName() + "." + field.name, owner.getDeclaredField(field.name));
      } catch (NoSuchFieldException | LinkageError e) {
        // The type of some other field is missing. A final field still has its initializer counted.
        if (!isFinal) {
          throw Untrackable.unreadable(owner.getName() + "." + field.name, e.toString());
        }
      }
    }
    return List.copyOf(settings.values());
  }

  private boolean mayHoldOtherCode(Scope.Field field) {
    if ((field.node.access & Opcodes.ACC_FINAL) != 0 || !field.node.desc.startsWith("L")) {
      return false;
    }
    Class<?> type = scope.load(Type.getType(field.node.desc).getInternalName(), field.file.type);
    return type != null && !Modifier.isFinal(type.getModifiers());
  }

  /**
   * What the statements like {@code strategy = x -> x + 1} create, in the field's class and the
   * function's. The field's value cannot tell which code a plain lambda is.
   */
  private List<Body> assignmentsTo(Scope.Field field) throws Untrackable {
    List<Body> assignments = new ArrayList<>();
    for (Class<?> type :
        new LinkedHashSet<>(List.of(field.file.type, field.file.type.getNestHost(), home))) {
      ClassFile file = scope.file(type);
      for (ClassFile.Method method :
          file == null ? List.<ClassFile.Method>of() : file.methods.values()) {
        if (!method.node.name.equals("<clinit>")
            && assigns(method.node.instructions, field, type)) {
          Listing listing = new Listing(method.node);
          List<Integer> cuts = Statements.simple(listing);
          for (int i = 1; i < cuts.size(); i++) {
            if (assigns(listing.code.subList(cuts.get(i - 1), cuts.get(i)), field, type)) {
              assignments.addAll(creations(type, listing, cuts.get(i - 1), cuts.get(i)));
            }
          }
        }
      }
    }
    return assignments;
  }

  private static List<Body> creations(Class<?> owner, Listing listing, int from, int to)
      throws Untrackable {
    List<Body> creations = new ArrayList<>();
    for (int i = from; i < to; i++) {
      int opcode = listing.code.get(i).getOpcode();
      if (opcode == Opcodes.NEW || opcode == Opcodes.INVOKEDYNAMIC) {
        Body creation = Bodies.instruction(owner, listing.code.get(i));
        if (!creation.created.isEmpty()) {
          creations.add(creation);
        }
      }
    }
    return creations;
  }

  private boolean assigns(Iterable<AbstractInsnNode> code, Scope.Field field, Class<?> user)
      throws Untrackable {
    for (AbstractInsnNode insn : code) {
      if (insn.getOpcode() == Opcodes.PUTSTATIC
          && insn instanceof FieldInsnNode use
          && use.name.equals(field.node.name)) {
        Scope.Field target = scope.field(use, user);
        if (target != null && target.node.equals(field.node)) {
          return true;
        }
      }
    }
    return false;
  }
}
