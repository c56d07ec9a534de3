package dev.memostore.internal.agent.weave;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Finds where a method keeps something in a field for later calls: it is a static initializer, or
 * it looks like a lazy getter or a cache. Instructions are numbered, counting only calls and field
 * accesses.
 */
final class InitializerScan extends MethodVisitor {
  enum Site {
    /** Having run it, the method has initialized something. */
    FILLS,
    /** The same, if the static field that it assigns is still empty. */
    FILLS_IF_UNSET,
    /** A call that may load and keep something, such as {@code computeIfAbsent}. */
    LOADS
  }

  private static final Set<String> QUERIES =
      Set.of("get", "getIfPresent", "getProperty", "containsKey", "isEmpty", "size");
  private static final Set<String> CHANGES =
      Set.of(
          "put", "putIfAbsent", "putAll", "add", "addAll", "set", "compareAndSet", "setProperty");
  private static final Set<String> LOADERS =
      Set.of("computeIfAbsent", "compute", "updateAndGet", "getOrElseUpdate", "orElseSet");
  private static final Set<String> GETTERS = Set.of("get", "getValue", "getUnchecked");
  private static final String[] LOADING_TYPES = {
    "Supplier", "Lazy", "Cache", "Initializer", "ThreadLocal", "ClassValue", "Future"
  };
  private static final String[] CONTAINER_TYPES = {
    "Map", "List", "Set", "Properties", "Hashtable", "Reference"
  };

  /** In place of a static field, for any field of {@code this}. */
  private static final String OF_OBJECT = "";

  final Map<Integer, Site> sites = new HashMap<>();

  /**
   * The jumps, numbered by themselves, that skip a block which fills a field. What the method reads
   * outside such a block is no part of the initialization.
   */
  final Set<Integer> guards = new HashSet<>();

  /** The static fields that it fills, as "a/B.name". */
  final Set<String> staticFields = new HashSet<>();

  int maxLocals;

  private final WovenMethod method;
  private final boolean heedsObjects;
  private final Set<String> fieldsRead = new HashSet<>();

  /** With the first jump after the field was read. */
  private final Map<String, Integer> fieldsTested = new HashMap<>();

  /** By type, the container that was last read from a field. */
  private final Map<String, String> holders = new HashMap<>();

  private final Set<String> holdersQueried = new HashSet<>();
  private final Map<String, Integer> holdersTested = new HashMap<>();
  private int count;
  private int jumps;

  /** For each label so far, how many jumps come before it. */
  private final Map<Label, Integer> labels = new HashMap<>();

  private boolean callsAnything;

  /** Set by the last instruction, if a jump after it would ask whether a field is empty. */
  private int emptinessJump;

  private String emptyField = OF_OBJECT;
  private @Nullable Label endOfEmptyCase;
  private int guardOfEmptyCase;
  private boolean hasUnguardedSite;

  InitializerScan(WovenMethod method, boolean heedsObjects) {
    super(Opcodes.ASM9);
    this.method = method;
    this.heedsObjects = heedsObjects && !method.is(Opcodes.ACC_STATIC);
  }

  /** Whether a field of this type can be filled later even if it is final. */
  static boolean isHolder(String descriptor) {
    return endsWithAny(descriptor, LOADING_TYPES) || endsWithAny(descriptor, CONTAINER_TYPES);
  }

  private static boolean endsWithAny(String descriptor, String[] names) {
    for (String name : names) {
      if (descriptor.startsWith(name, descriptor.length() - 1 - name.length())) {
        return true;
      }
    }
    return false;
  }

  boolean isStaticInitializer() {
    return method.name().equals("<clinit>");
  }

  /** If not, what it reads belongs to {@code this}. */
  boolean isForClass() {
    return isStaticInitializer() || !staticFields.isEmpty();
  }

  /** Without a call, it cannot read anything. */
  boolean needsWeaving() {
    return callsAnything && (isStaticInitializer() || !sites.isEmpty());
  }

  @Override
  public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
    count++;
    emptinessJump = 0;
    boolean isStatic = opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC;
    boolean isObject = descriptor.length() > 1;
    if (isStaticInitializer()
        || !(isObject || descriptor.equals("Z"))
        || !(isStatic || (heedsObjects && owner.equals(method.owner())))) {
      return;
    }
    String field = isStatic ? owner + "." + name : OF_OBJECT;
    if (opcode == Opcodes.GETSTATIC || opcode == Opcodes.GETFIELD) {
      fieldsRead.add(name);
      if (isHolder(descriptor) && descriptor.charAt(0) == 'L') {
        holders.put(descriptor.substring(1, descriptor.length() - 1), field);
      }
      emptinessJump = isObject ? Opcodes.IFNONNULL : 0;
      emptyField = field;
    } else if (fieldsTested.containsKey(name)) {
      fills(field, fieldsTested.get(name));
    } else if (isStatic) {
      hasUnguardedSite = true;
      found(Site.FILLS_IF_UNSET, field);
    }
  }

  @Override
  public void visitMethodInsn(
      int opcode, String owner, String name, String descriptor, boolean isInterface) {
    count++;
    emptinessJump = 0;
    callsAnything |=
        !name.equals("desiredAssertionStatus")
            && !name.equals("ordinal")
            && !name.equals("values")
            && !owner.equals("java/lang/Object");
    String field = holders.get(owner);
    if (field == null) {
      if (endOfEmptyCase != null && owner.equals(method.owner())) {
        fills(emptyField, guardOfEmptyCase); // As in: if (table.isEmpty()) load();
      }
    } else if (LOADERS.contains(name)
        || (GETTERS.contains(name) && endsWithAny(owner + ";", LOADING_TYPES))) {
      found(Site.LOADS, field);
    } else if (name.equals("load")
        || (CHANGES.contains(name) && holdersTested.containsKey(owner))) {
      fills(field, holdersTested.get(owner));
    } else if (QUERIES.contains(name)) {
      holdersQueried.add(owner);
      emptinessJump =
          name.equals("isEmpty") ? Opcodes.IFEQ : name.equals("containsKey") ? Opcodes.IFNE : 0;
      emptyField = field;
    }
  }

  private void fills(String field, @Nullable Integer guard) {
    found(Site.FILLS, field);
    if (guard == null) {
      hasUnguardedSite = true;
    } else {
      guards.add(guard);
    }
  }

  private void found(Site site, String field) {
    sites.put(count, site);
    if (!field.equals(OF_OBJECT)) {
      staticFields.add(field);
    }
  }

  @Override
  public void visitJumpInsn(int opcode, Label target) {
    jumps++;
    // A block in a loop is filled bit by bit, from what was read before the loop.
    int start = labels.getOrDefault(target, jumps);
    for (int guard : guards) {
      hasUnguardedSite |= guard > start;
    }
    for (String name : fieldsRead) {
      fieldsTested.putIfAbsent(name, jumps);
    }
    for (String type : holdersQueried) {
      holdersTested.putIfAbsent(type, jumps);
    }
    if (opcode == emptinessJump) {
      guardOfEmptyCase = jumps;
      endOfEmptyCase = target;
    }
    emptinessJump = 0;
  }

  @Override
  public void visitLabel(Label label) {
    labels.put(label, jumps);
    if (label == endOfEmptyCase) {
      endOfEmptyCase = null;
    }
  }

  @Override
  public void visitVarInsn(int opcode, int slot) {
    emptinessJump = 0;
  }

  @Override
  public void visitMaxs(int maxStack, int locals) {
    maxLocals = locals;
    // With several, one block may be in another, and take from what that has read.
    if (hasUnguardedSite || guards.size() > 1) {
      guards.clear();
    }
  }
}
