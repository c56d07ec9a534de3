package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.ClassOrigin;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Tells the user's classes from those of libraries, and finds their members. Thread-safe. */
final class OwnClasses {
  /** Under these, the next part of a package still names the organization. */
  private static final Set<String> UMBRELLAS =
      Set.of("com.github", "com.google", "io.github", "org.apache", "org.eclipse");

  private final Class<?> home;
  private final Map<Class<?>, Optional<ClassFile>> files = new ConcurrentHashMap<>();
  private final Map<FieldInsnNode, Optional<Field>> fields = new ConcurrentHashMap<>();
  private final Map<List<Object>, Optional<Class<?>>> loaded = new ConcurrentHashMap<>();

  OwnClasses(Class<?> home) {
    this.home = home;
  }

  @Nullable Class<?> load(String name, Class<?> user) {
    return loaded
        .computeIfAbsent(
            Arrays.asList(name, user.getClassLoader()),
            none -> Optional.ofNullable(LoadedClasses.load(name, user.getClassLoader())))
        .orElse(null);
  }

  boolean isOwn(Class<?> type) {
    return file(type) != null;
  }

  private @Nullable ClassFile file(Class<?> type) {
    Optional<ClassFile> known = files.get(type);
    if (known == null) {
      known = Optional.ofNullable(read(type));
      files.put(type, known);
    }
    return known.orElse(null);
  }

  private @Nullable ClassFile read(Class<?> type) {
    if (!LoadedClasses.counts(type)
        || type.isArray()
        || type.isHidden()
        || Proxy.isProxyClass(type)) {
      return null;
    }
    synchronized (ClassFile.LOCK) {
      ClassOrigin origin = ClassOrigin.of(type);
      // In a jar, only the package tells: a fat jar holds libraries, and a project has several
      // jars.
      boolean isOwn =
          (origin.jar == null && (origin.path != null || origin == ClassOrigin.of(home)))
              || type.getPackageName().isEmpty()
              || organizationOf(type).equals(organizationOf(home));
      try {
        return isOwn ? ClassFile.of(type) : null;
      } catch (UntrackableException toldByTheFingerprint) {
        return null;
      }
    }
  }

  private static String organizationOf(Class<?> type) {
    List<String> parts = List.of(type.getPackageName().split("\\.", -1));
    // A first part that is no top-level domain, as in "billing.util", says it all.
    int count = parts.get(0).length() > 3 ? 1 : 2;
    String start = String.join(".", parts.subList(0, Math.min(count, parts.size())));
    return UMBRELLAS.contains(start) && parts.size() > 2 ? start + "." + parts.get(2) : start;
  }

  /** The user's method that a call on this type means: the nearest with code, else any. */
  List<ClassFile.Method> lookUp(@Nullable Class<?> type, MethodInsnNode call) {
    return lookUp(type, call.name + call.desc);
  }

  private List<ClassFile.Method> lookUp(@Nullable Class<?> type, String signature) {
    List<ClassFile.Method> found = new ArrayList<>(1);
    if (type != null && isOwn(type)) {
      for (Class<?> supertype : Hierarchy.of(type)) {
        ClassFile file = file(supertype);
        ClassFile.Method method = file == null ? null : file.methods.get(signature);
        if (method != null) {
          found.add(method);
          if (!method.is(Opcodes.ACC_ABSTRACT)) {
            break;
          }
        }
      }
    }
    return found;
  }

  /** Its methods that override one of the JDK's or a library's. */
  List<ClassFile.Method> callbacksOf(Class<?> type) {
    List<ClassFile.Method> callbacks = new ArrayList<>();
    for (Class<?> supertype : Hierarchy.of(type)) {
      try {
        for (Method method : isOwn(supertype) ? new Method[0] : supertype.getDeclaredMethods()) {
          if ((method.getModifiers() & (Modifier.STATIC | Modifier.PRIVATE)) == 0) {
            callbacks.addAll(lookUp(type, method.getName() + Type.getMethodDescriptor(method)));
          }
        }
      } catch (LinkageError namesAMissingClass) {
        // The methods that the user's code calls itself are still found.
      }
    }
    callbacks.removeIf(method -> method.is(Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE));
    return callbacks;
  }

  @Nullable Field field(FieldInsnNode use, Class<?> user) {
    return fields.computeIfAbsent(use, same -> find(use, user)).orElse(null);
  }

  private Optional<Field> find(FieldInsnNode use, Class<?> user) {
    Class<?> owner = load(use.owner, user);
    for (Class<?> type : owner == null ? List.<Class<?>>of() : Hierarchy.of(owner)) {
      try {
        return Optional.of(type.getDeclaredField(use.name));
      } catch (NoSuchFieldException | LinkageError e) {
        // It is declared further up, or cannot be looked at.
      }
    }
    return Optional.empty();
  }
}
