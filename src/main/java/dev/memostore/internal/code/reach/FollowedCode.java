package dev.memostore.internal.code.reach;

import dev.memostore.internal.code.EntryPoint;
import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.ClassOrigin;
import dev.memostore.internal.code.classfile.Jar;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.MethodHasher;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** The code that one fingerprint follows method by method, and how names resolve in it. */
public final class FollowedCode {
  /**
   * The libraries inside an executable jar are followed until the code reaches more of their
   * classes than this. Following a framework would take minutes, so then they count whole. Part of
   * the format.
   */
  private static final int MOST_NESTED_CLASSES = 100;

  /**
   * Ends a walk that has to start again, with the libraries in the program's jar counting whole.
   */
  public static final class TooMuchPackedCode extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TooMuchPackedCode() {
      super(null, null, false, false);
    }
  }

  final List<EntryPoint> entries;

  private final Set<Jar> ownJars = new HashSet<>();

  /** Null to follow all but the jars that count whole. */
  private final @Nullable Predicate<Class<?>> follows;

  private final Map<Class<?>, @Nullable ClassFile> files = new HashMap<>();
  private final Map<Class<?>, List<Class<?>>> supertypes = new HashMap<>();
  private final Map<@Nullable ClassLoader, Map<String, @Nullable Class<?>>> loaded =
      new HashMap<>();

  /** Whether nested jars are followed, and a language's library that is in the program's jar. */
  private final boolean followsPacked;

  private final boolean skipsBoilerplate;
  private int nestedClasses;

  /** The first reason found not to trust what was read. */
  public @Nullable UntrackableException untrackable;

  /** A field and the class that declares it. */
  public static final class ResolvedField {
    public final ClassFile file;
    public final FieldNode node;

    ResolvedField(ClassFile file, FieldNode node) {
      this.file = file;
      this.node = node;
    }
  }

  /** The jars that the entry points are written in are followed as directories are. */
  public FollowedCode(List<EntryPoint> entries, boolean followsPacked) {
    this.followsPacked = followsPacked;
    this.skipsBoilerplate = entries.get(0).skipsBoilerplate();
    this.entries = entries;
    this.follows = null;
    for (EntryPoint entry : entries) {
      Class<?> home = entry.home;
      Jar jar = LoadedClasses.counts(home) ? ClassOrigin.of(home).opened().jar : null;
      if (jar != null) {
        ownJars.add(jar);
      }
    }
  }

  /** For an analysis that is no fingerprint, and has its own rule for what it follows. */
  public FollowedCode(Predicate<Class<?>> follows) {
    this.followsPacked = false;
    this.skipsBoilerplate = true;
    this.entries = List.of();
    this.follows = follows;
  }

  public @Nullable Class<?> load(String name, Class<?> user) {
    Map<String, @Nullable Class<?>> known = loaded.get(user.getClassLoader());
    if (known == null) {
      known = new HashMap<>();
      loaded.put(user.getClassLoader(), known);
    }
    if (!known.containsKey(name)) {
      known.put(name, LoadedClasses.load(name, user.getClassLoader()));
    }
    return known.get(name);
  }

  public List<Class<?>> supertypes(Class<?> type) {
    List<Class<?>> all = supertypes.get(type);
    if (all == null) {
      all = Hierarchy.of(type);
      supertypes.put(type, all);
    }
    return all;
  }

  /** Whether the class is in a jar, or a part of one, that counts whole. */
  public boolean isInLibrary(Class<?> type) {
    Jar jar =
        follows == null && LoadedClasses.counts(type) && !isGenerated(type)
            ? originOf(type).jar
            : null;
    return jar != null && (!ownJars.contains(jar) || !packedFolderOf(type).isEmpty());
  }

  /** "scala/" if that folder of the program's jar counts whole and has the class; else empty. */
  String packedFolderOf(Class<?> type) {
    boolean isPacked = !followsPacked && isOfLanguage(type) && ownJars.contains(originOf(type).jar);
    return isPacked ? type.getName().substring(0, type.getName().indexOf('.')) + "/" : "";
  }

  private static boolean isOfLanguage(Class<?> type) {
    return Libraries.anyLanguage(language -> language.owns(type));
  }

  /** Whether the walk passes over this member of a class. */
  boolean skips(ClassFile file, String member) {
    return skipsBoilerplate
        && Libraries.anyLanguage(language -> language.isBoilerplate(file.node.name, member));
  }

  /** Whether the call is boilerplate that stands for assigning a field of its first argument. */
  public boolean isAssignment(MethodInsnNode call, CodeUnit caller) {
    return skipsBoilerplate
        && Libraries.anyLanguage(
            language -> language.setsLazyValue(caller.method.name, call.owner));
  }

  /**
   * Whether a singleton is read only because the compiler made a lambda an instance method of it.
   */
  boolean isReceiverOfLambda(FieldInsnNode read) {
    return skipsBoilerplate
        && read.name.equals("MODULE$")
        && read.getNext() instanceof InvokeDynamicInsnNode made
        && MethodHasher.makesLambda(made)
        && ((Handle) made.bsmArgs[1]).getOwner().equals(read.owner);
  }

  ClassOrigin originOf(Class<?> type) {
    return followsPacked ? ClassOrigin.of(type) : ClassOrigin.of(type).opened();
  }

  /** Whether a followed class looks like part of a library that was packed into a fat jar. */
  public boolean isBundled(Class<?> type) {
    for (EntryPoint entry : entries) {
      if (!Authorship.isForeign(type.getName(), entry.home)) {
        return false;
      }
    }
    return ClassOrigin.of(type).jar != null;
  }

  /** Null for a class that is not followed: of the JDK, this library or a jar, or unreadable. */
  public @Nullable ClassFile file(Class<?> type) {
    if (!files.containsKey(type)) {
      boolean followed =
          LoadedClasses.counts(type)
              && !type.isArray()
              && (follows == null ? !isInLibrary(type) : follows.test(type));
      files.put(type, followed ? read(type) : null);
    }
    return files.get(type);
  }

  /** The walk goes on, since the settings that it finds still matter to the memory tier. */
  void distrust(@Nullable UntrackableException cause) {
    if (untrackable == null) {
      untrackable = cause;
    }
  }

  private @Nullable ClassFile read(Class<?> type) {
    if (isGenerated(type)) {
      String why =
          LoadedClasses.isLambda(type) ? "it is a lambda's class" : "it was generated at run time";
      distrust(UntrackableException.unreadable(type.getName(), why));
      return null;
    }
    if (followsPacked && isInNestedLibrary(type) && ++nestedClasses > MOST_NESTED_CLASSES) {
      throw new TooMuchPackedCode();
    }
    try {
      ClassFile file = ClassFile.of(type);
      distrust(file.untrackable);
      return file;
    } catch (UntrackableException e) {
      distrust(e);
      return null;
    }
  }

  /**
   * Scala's library in a fat jar is followed until that leads to its lazy lists, and so to nearly
   * all of it. The first release gave up there, so no stored digest changes. Part of the format.
   */
  CodeUnit bodyOf(ClassFile.Method method) throws UntrackableException {
    CodeUnit body = MethodHasher.of(method);
    if (followsPacked && body.hasCyclicLambda && isOfLanguage(body.owner)) {
      throw new TooMuchPackedCode();
    }
    return body;
  }

  private boolean isInNestedLibrary(Class<?> type) {
    ClassOrigin origin = ClassOrigin.of(type);
    return origin.isNestedJar()
        && entries.stream().noneMatch(entry -> ClassOrigin.of(entry.home) == origin);
  }

  private static boolean isGenerated(Class<?> type) {
    return type.isHidden() || Proxy.isProxyClass(type);
  }

  /** The followed classes among the type and its supertypes, nearest first. */
  public List<ClassFile> hierarchy(Class<?> type) {
    List<ClassFile> hierarchy = new ArrayList<>();
    for (Class<?> supertype : supertypes(type)) {
      ClassFile file = file(supertype);
      if (file != null) {
        hierarchy.add(file);
      }
    }
    return hierarchy;
  }

  /**
   * The followed methods that a call on {@code type} may mean, by name and descriptor. That is one
   * as a rule; where the JVM's choice is subtle (default methods, a package-private method in
   * another package), it is every candidate.
   */
  public List<ClassFile.Method> lookUp(Class<?> type, String signature) {
    List<ClassFile.Method> found = new ArrayList<>(1);
    for (Class<?> supertype : supertypes(type)) {
      ClassFile file = file(supertype);
      ClassFile.Method method = file == null ? null : file.methods.get(signature);
      if (method == null) {
        continue;
      }
      if (found.isEmpty() || mayStillApply(method, found.get(found.size() - 1))) {
        found.add(method);
      }
      if (signature.startsWith("<")) {
        break;
      }
    }
    return found;
  }

  private static boolean mayStillApply(ClassFile.Method inherited, ClassFile.Method nearer) {
    if (!inherited.isOverridable()) {
      return false;
    }
    Class<?> upper = inherited.file().type;
    Class<?> lower = nearer.file().type;
    return !nearer.isOverridable()
        || (lower.isInterface() && !inherited.is(Opcodes.ACC_ABSTRACT))
        || (!inherited.is(Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)
            && !upper.getPackageName().equals(lower.getPackageName()));
  }

  /** Null if it is declared in a class that is not followed. */
  public @Nullable ResolvedField field(FieldInsnNode use, Class<?> user) {
    Class<?> owner = use.owner.startsWith("java/") ? null : load(use.owner, user);
    if (owner != null) {
      for (ClassFile file : hierarchy(owner)) {
        FieldNode node = file.field(use.name, use.desc);
        if (node != null) {
          return new ResolvedField(file, node);
        }
      }
    }
    return null;
  }

  public static boolean isStatic(FieldInsnNode use) {
    return use.getOpcode() == Opcodes.GETSTATIC || use.getOpcode() == Opcodes.PUTSTATIC;
  }
}
