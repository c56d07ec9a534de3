package dev.memostore.internal.code.reach;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.unit.ClassConstants;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.DeclarationHasher;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Finds the code that a function can reach, by rapid type analysis: a virtual call lands in the
 * method that it names, and in its overrides in every class that has instances.
 *
 * <p>Code is <i>called</i> if a chain of calls leads to it from the function. The rest (static
 * initializers, and what a library might call back) counts just as much, but its assignments are
 * not taken for the function's own.
 */
public final class ReachabilityWalk {
  public final FollowedCode scope;
  public final VirtualDispatch dispatch;
  final StaticInitializers initializers;
  public final LibraryJars libraries;
  public final StaticFields staticFields;

  /** All that was reached, and whether it is called. */
  public final Map<CodeUnit, Boolean> bodies = new LinkedHashMap<>();

  public final Map<ClassFile.Method, CodeUnit> methods = new LinkedHashMap<>();
  public final Map<ClassFile, List<CodeUnit>> declarations = new LinkedHashMap<>();

  /** Methods that code which is not followed can call, and so take results from. */
  public final Set<ClassFile.Method> exposed = new HashSet<>();

  /** Statements outside the function that put an object into a static field which it reads. */
  public final Set<CodeUnit> assignments = new LinkedHashSet<>();

  private final Deque<CodeUnit> pending = new ArrayDeque<>();
  private final Deque<Class<?>> pendingWhole = new ArrayDeque<>();
  private final Set<Class<?>> touched = new HashSet<>();
  private final Set<Class<?>> whole = new HashSet<>();
  private final Set<Class<?>> mapped = new HashSet<>();
  private final Map<Class<?>, Boolean> calledBack = new HashMap<>();

  /** Virtual calls by the type and signature that they name, and whether they are called. */
  private final Map<Class<?>, Map<String, Boolean>> sites = new HashMap<>();

  /** Instances that only followed code has been given so far. */
  private final Set<Class<?>> held = new LinkedHashSet<>();

  private boolean reflects;

  public ReachabilityWalk(FollowedCode scope) {
    this.scope = scope;
    dispatch = new VirtualDispatch(scope);
    initializers = new StaticInitializers(scope);
    libraries = new LibraryJars(scope);
    staticFields = new StaticFields(scope);
  }

  public void add(CodeUnit body, boolean called) {
    if (raises(bodies, body, called)) {
      pending.add(body);
    }
  }

  /** An instance exists, and any code may get hold of it. */
  public void instantiate(Class<?> type, boolean called) throws UntrackableException {
    if (!LoadedClasses.counts(type) || !raises(calledBack, type, called)) {
      return;
    }
    boolean wasHeld = held.remove(type);
    if (dispatch.add(type) || wasHeld) {
      dispatchTo(type);
    }
    for (ClassFile.Method callback : dispatch.callbacks(type)) {
      exposed.add(callback);
      reach(callback, called);
    }
    ClassFile file = scope.file(type);
    if (file != null && file.isLocal()) {
      instantiateLocal(file);
    }
  }

  private void instantiateLocal(ClassFile file) throws UntrackableException {
    if (file.node.signature != null && file.methods.size() == 1) {
      pendingWhole.add(file.type); // new TypeReference<List<Order>>() {}
    }
    // As part of a result, it would let the caller read what it captured.
    if (file.captures()) {
      for (ClassFile.Method method : file.methods.values()) {
        if (method.isOverridable()) {
          exposed.add(method);
          reach(method, false);
        }
      }
    }
  }

  /** An instance exists, but is called only by followed code until {@link #release}. */
  public void hold(Class<?> type) throws UntrackableException {
    if (LoadedClasses.counts(type) && dispatch.add(type)) {
      held.add(type);
      dispatchTo(type);
    }
  }

  /** Adds the callbacks of held instances of a type, and their getters if they are handed out. */
  public void release(Class<?> supertype, boolean handedOut) throws UntrackableException {
    for (Class<?> type : List.copyOf(held)) {
      if (supertype.isAssignableFrom(type)) {
        held.remove(type);
        if (!handedOut) {
          mapped.add(type);
        }
        instantiate(type, false);
      }
    }
  }

  /** The function is given this class as a value. */
  public void reflectOn(Class<?> type) throws UntrackableException {
    touch(type);
    pendingWhole.add(type);
  }

  /** Follows everything that was added. */
  public void run() throws UntrackableException {
    do {
      while (!pending.isEmpty() || !pendingWhole.isEmpty() || !initializers.found.isEmpty()) {
        if (!pending.isEmpty()) {
          visit(pending.pop());
        } else if (!pendingWhole.isEmpty()) {
          addWhole(pendingWhole.pop());
        } else {
          add(initializers.found.pop(), false);
        }
      }
    } while (addGetters());
  }

  private static <K> boolean raises(Map<K, Boolean> levels, K key, boolean called) {
    Boolean before = levels.get(key);
    if (before != null && (before || !called)) {
      return false;
    }
    levels.put(key, called);
    return true;
  }

  private void visit(CodeUnit body) throws UntrackableException {
    boolean called = bodies.getOrDefault(body, false);
    // What an initializer leaves in a field is there for the function to call.
    boolean laterCalled = called || "<clinit>".equals(body.method.name);
    for (MethodInsnNode call : body.calls) {
      call(call, body, called);
    }
    for (MethodInsnNode call : body.deferredCalls) {
      call(call, body, laterCalled);
    }
    for (FieldInsnNode use : body.fields) {
      FollowedCode.ResolvedField field =
          touch(use.owner, body) == null ? null : scope.field(use, body.owner);
      if (field != null && FollowedCode.isStatic(use) && !scope.skips(field.file, use.name)) {
        initializers.need(field.node);
        for (CodeUnit assignment : staticFields.use(field, use, body, called)) {
          assignments.add(assignment);
          add(assignment, false);
        }
      }
    }
    for (String name : body.created) {
      Class<?> type = touch(name, body);
      if (type != null) {
        instantiate(type, laterCalled);
      }
    }
    for (String name : body.reflected) {
      Class<?> type = touch(name, body);
      if (type != null) {
        pendingWhole.add(type);
      }
    }
    for (String name : body.named) {
      Class<?> type = scope.load(name, body.owner);
      if (type != null && type.isEnum()) {
        touch(type);
      }
    }
  }

  private void call(MethodInsnNode call, CodeUnit caller, boolean called)
      throws UntrackableException {
    reflects |= ClassConstants.findsMembers(call);
    staticFields.use(call);
    if (call.owner.startsWith("java/") && !VirtualDispatch.isVirtual(call)) {
      return;
    }
    Class<?> owner = scope.load(call.owner, caller.owner);
    if (owner == null || owner.isArray()) {
      return;
    }
    touch(owner);
    String signature = call.name + call.desc;
    List<ClassFile.Method> named = scope.lookUp(owner, signature);
    for (ClassFile.Method method : named) {
      reach(method, called);
    }
    if (VirtualDispatch.isVirtual(call) && (named.isEmpty() || named.get(0).isOverridable())) {
      Map<String, Boolean> ofOwner = sites.get(owner);
      if (ofOwner == null) {
        ofOwner = new HashMap<>();
        sites.put(owner, ofOwner);
      }
      if (raises(ofOwner, signature, called)) {
        for (Class<?> receiver : dispatch.instancesOf(owner)) {
          land(owner, signature, receiver, called);
        }
      }
    }
  }

  private void dispatchTo(Class<?> receiver) throws UntrackableException {
    touch(receiver);
    for (Class<?> owner : scope.supertypes(receiver)) {
      for (Map.Entry<String, Boolean> site : sites.getOrDefault(owner, Map.of()).entrySet()) {
        land(owner, site.getKey(), receiver, site.getValue());
      }
    }
  }

  private void land(Class<?> owner, String signature, Class<?> receiver, boolean called)
      throws UntrackableException {
    if (!held.contains(receiver) || scope.file(owner) != null) {
      for (ClassFile.Method method : scope.lookUp(receiver, signature)) {
        reach(method, called);
      }
    }
  }

  private void reach(ClassFile.Method method, boolean called) throws UntrackableException {
    if (scope.skips(method.file(), method.node.name)) {
      return;
    }
    CodeUnit body = methods.get(method);
    if (body == null) {
      body = scope.bodyOf(method);
      methods.put(method, body);
    }
    add(body, called);
  }

  /** The class, or the array's element, if it counts. */
  private @Nullable Class<?> touch(String name, CodeUnit user) throws UntrackableException {
    Class<?> type = name.startsWith("java/") ? null : scope.load(name, user.owner);
    if (type == null || !LoadedClasses.counts(type)) {
      return null;
    }
    touch(LoadedClasses.element(type));
    return LoadedClasses.element(type);
  }

  private void touch(Class<?> used) throws UntrackableException {
    if (touched.contains(used) || !LoadedClasses.counts(used)) {
      return;
    }
    for (Class<?> type : scope.supertypes(used)) {
      if (!LoadedClasses.counts(type) || !touched.add(type)) {
        continue;
      }
      ClassFile file = scope.file(type);
      if (file == null) {
        pendingWhole.addAll(scope.isInLibrary(type) ? libraries.add(type) : List.of());
        continue;
      }
      declare(file, DeclarationHasher.shape(file));
      initializers.add(file);
      for (FieldNode field : file.node.fields) {
        // An enum constant can turn up by name or ordinal, without its field being read.
        if ((field.access & Opcodes.ACC_ENUM) != 0 || field.name.equals("$VALUES")) {
          initializers.need(field);
        }
      }
    }
  }

  private void declare(ClassFile file, CodeUnit declaration) {
    List<CodeUnit> known = declarations.getOrDefault(file, new ArrayList<>());
    known.add(declaration);
    declarations.put(file, known);
    add(declaration, false);
  }

  /** Code that is not followed knows this class, and may use any member of it. */
  private void addWhole(Class<?> type) throws UntrackableException {
    ClassFile file = scope.file(type);
    if (file == null || !whole.add(type)) {
      return;
    }
    instantiate(type, false);
    declare(file, DeclarationHasher.members(file));
    for (FieldNode field : file.node.fields) {
      initializers.need(field);
    }
    for (ClassFile.Method method : file.methods.values()) {
      if (!method.is(Opcodes.ACC_SYNTHETIC) && !method.node.name.equals("<clinit>")) {
        exposed.add(method);
        reach(method, false);
      }
    }
  }

  /**
   * A mapper or template engine finds an object's fields and getters by itself. True if any class
   * is new.
   */
  private boolean addGetters() throws UntrackableException {
    if (!reflects && libraries.isEmpty()) {
      return false;
    }
    boolean added = false;
    for (Class<?> type : List.copyOf(dispatch.instantiated)) {
      if (held.contains(type) || !mapped.add(type)) {
        continue;
      }
      added = true;
      for (ClassFile file : scope.hierarchy(type)) {
        declare(file, DeclarationHasher.asMapped(file));
        for (ClassFile.Method method : file.methods.values()) {
          if (DeclarationHasher.isGetter(method.node, file)) {
            exposed.add(method);
            reach(method, false);
          }
        }
      }
    }
    return added;
  }
}
