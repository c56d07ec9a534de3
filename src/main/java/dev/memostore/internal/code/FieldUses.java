package dev.memostore.internal.code;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.flow.AliasAnalysis;
import dev.memostore.internal.code.reach.FollowedCode;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.OperandFlow;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.analysis.SourceValue;

/** What a function's own code does with fields, which decides what counts of a static setting. */
public final class FieldUses {
  static final FieldUses NONE = new FieldUses();

  // The names of fields, by the class that declares them. The first two are of instance fields
  // that the code assigns only in constructors.
  private final Map<Class<?>, SortedSet<String>> read = new HashMap<>();
  private final Map<Class<?>, SortedSet<String>> unassigned = new HashMap<>();
  private final Map<Class<?>, SortedSet<String>> changed = new HashMap<>();
  private final Map<Class<?>, SortedSet<String>> handedOut = new HashMap<>();

  // Instance fields again, whether the code assigns them or not.
  private final Map<Class<?>, SortedSet<String>> readAtAll = new HashMap<>();
  private final Map<Class<?>, SortedSet<String>> declared = new HashMap<>();

  // Fields of both kinds whose value, or whose content, is used for more than changing it.
  private final Map<Class<?>, SortedSet<String>> valueUsed = new HashMap<>();
  private final Map<Class<?>, SortedSet<String>> contentUsed = new HashMap<>();
  private final Map<Class<?>, SortedSet<String>> keyedByData = new HashMap<>();
  private final SortedMap<String, Field> staticsUsed = new TreeMap<>();

  private final Set<Field> lazy = new HashSet<>();
  private final Set<Field> unnamed = new HashSet<>();

  private FieldUses() {}

  /** {@code bodies} tells of all that is reached whether it is called. */
  FieldUses(Map<CodeUnit, Boolean> bodies, Set<ClassFile> files, FollowedCode scope)
      throws UntrackableException {
    Set<FieldNode> readAnywhere = new HashSet<>();
    Set<FieldNode> assigned = new HashSet<>();
    for (Map.Entry<CodeUnit, Boolean> reached : bodies.entrySet()) {
      CodeUnit body = reached.getKey();
      Set<FieldNode> readHere = new HashSet<>();
      Map<FieldInsnNode, FieldNode> stores = new HashMap<>();
      for (FieldInsnNode use : body.fields) {
        FollowedCode.ResolvedField field =
            FollowedCode.isStatic(use) ? null : scope.field(use, body.owner);
        if (field == null || scope.isBundled(field.file.type)) {
          continue;
        }
        if (use.getOpcode() == Opcodes.GETFIELD) {
          readHere.add(field.node);
        } else if (!"<init>".equals(body.method.name)
            // A callback that reads a field first keeps a count or a cache in it.
            && (reached.getValue() || readHere.contains(field.node))) {
          stores.put(use, field.node);
        }
      }
      dropThoseIntoNewObjects(stores.keySet(), body);
      assigned.addAll(stores.values());
      readAnywhere.addAll(readHere);
    }
    for (ClassFile file : files) {
      for (FieldNode field : file.node.fields) {
        if ((field.access & (Opcodes.ACC_STATIC | Opcodes.ACC_TRANSIENT)) == 0
            && !scope.isBundled(file.type)) {
          add(declared, file, field, true);
          add(readAtAll, file, field, readAnywhere.contains(field));
          add(unassigned, file, field, !assigned.contains(field));
          add(read, file, field, !assigned.contains(field) && readAnywhere.contains(field));
        }
      }
    }
    new ReadsForUse(bodies, scope).fields().forEach(this::addUsed);
  }

  private void addUsed(FieldNode field, ClassFile file) {
    add(valueUsed, file, field, true);
    if ((field.access & Opcodes.ACC_STATIC) != 0) {
      try {
        staticsUsed.put(
            file.type.getName() + "." + field.name, file.type.getDeclaredField(field.name));
      } catch (NoSuchFieldException | LinkageError e) {
        // The type of some field is missing, so reflection shows none of them.
      }
    }
  }

  /** As a copy method makes. Such an object cannot be the one in a static field. */
  private static void dropThoseIntoNewObjects(Set<FieldInsnNode> stores, CodeUnit body)
      throws UntrackableException {
    Map<AbstractInsnNode, List<? extends SourceValue>> flow = null;
    for (FieldInsnNode store : List.copyOf(stores)) {
      if (body.created.contains(store.owner)) {
        flow = flow != null ? flow : OperandFlow.operandsIn(body.method);
        List<? extends SourceValue> operands = flow.get(store);
        if (operands != null && isNew(operands.get(0))) {
          stores.remove(store);
        }
      }
    }
  }

  private static boolean isNew(SourceValue object) {
    for (AbstractInsnNode producer : object.insns) {
      if (producer.getOpcode() != Opcodes.NEW) {
        return false;
      }
    }
    return !object.insns.isEmpty();
  }

  /** Follows the objects in fields through the code, which is slow, so only where there are any. */
  void followContents(Map<CodeUnit, Boolean> bodies, Set<ClassFile> files, FollowedCode scope)
      throws UntrackableException {

    AliasAnalysis aliases = new AliasAnalysis(scope);
    aliases.follow(bodies);
    for (ClassFile file : files) {
      for (FieldNode field : file.node.fields) {
        // A bundled library keeps its own caches and tables.
        add(changed, file, field, aliases.isChanged(field) || scope.isBundled(file.type));
        add(handedOut, file, field, aliases.isHandedOut(field));
        add(keyedByData, file, field, aliases.isKeyedByData(field));
        add(contentUsed, file, field, aliases.isUsed(field) && !scope.isBundled(file.type));
      }
    }
  }

  private static void add(
      Map<Class<?>, SortedSet<String>> to, ClassFile file, FieldNode field, boolean belongs) {
    if (belongs) {
      SortedSet<String> names = to.getOrDefault(file.type, new TreeSet<>());
      names.add(field.name);
      to.put(file.type, names);
    }
  }

  /**
   * The instance fields that the code reads and does not assign: those that the class declares, by
   * name, and then those of its superclasses.
   *
   * @param whole whether a library may read the others too
   */
  public List<Field> settingsOf(Class<?> type, boolean whole) {
    return fieldsOf(type, whole ? unassigned : read);
  }

  /**
   * The same with those that the code assigns, since it includes the code that sets a singleton up.
   */
  public List<Field> fieldsOfSingleton(Class<?> type, boolean whole) {
    return fieldsOf(type, whole ? declared : readAtAll);
  }

  private static List<Field> fieldsOf(Class<?> type, Map<Class<?>, SortedSet<String>> names) {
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

  public void addLazy(Field field) {
    lazy.add(field);
  }

  /**
   * Whether the code tests this static field for null and assigns it, as {@code getInstance()}
   * does.
   */
  public boolean isLazy(Field field) {
    return lazy.contains(field);
  }

  public void addUnnamed(Field constant) {
    unnamed.add(constant);
  }

  /**
   * Whether this is an enum constant that the code neither names nor gets from {@code values()}.
   */
  public boolean isUnnamed(Field constant) {
    return unnamed.contains(constant);
  }

  /** Whether the code changes the collection or array in this field, or one inside it. */
  public boolean changesContentOf(Field field) {
    return contains(changed, field);
  }

  /** Whether it also uses that content, as it does a cache's and not a log's. */
  public boolean usesContentOf(Field field) {
    return contains(contentUsed, field);
  }

  /** Whether it changes that content at keys which are not constants. */
  public boolean fillsAsACache(Field field) {
    return contains(keyedByData, field);
  }

  /** Whether the code uses the value of a field that is not final, other than to count it up. */
  public boolean usesValueOf(Field field) {
    return contains(valueUsed, field);
  }

  /** The static fields of which that is true, by name. */
  public Collection<Field> staticsUsed() {
    return staticsUsed.values();
  }

  /** Whether the code gives what this field holds to a library, which may read any part of it. */
  public boolean handsOut(Field field) {
    return contains(handedOut, field);
  }

  private static boolean contains(Map<Class<?>, SortedSet<String>> names, Field field) {
    return names
        .getOrDefault(field.getDeclaringClass(), Collections.emptySortedSet())
        .contains(field.getName());
  }
}
