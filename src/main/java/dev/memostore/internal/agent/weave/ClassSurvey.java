package dev.memostore.internal.agent.weave;

import dev.memostore.internal.agent.Event;
import dev.memostore.internal.agent.watch.MemoizedMethods;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Finds what is to be woven into a class that is not the JDK's. Methods go by name and descriptor.
 */
final class ClassSurvey extends ClassVisitor {
  /** How closely a class is looked at. */
  enum Kind {
    /** Only for what is {@link Unobserved}. */
    STORE,
    /** Every method is muted. */
    LOGGING,
    /** For all but the lazy fields of its objects. */
    LIBRARY,
    APPLICATION
  }

  final Map<String, InitializerScan> initializers = new HashMap<>();
  final Map<String, HookSite> hooks = new HashMap<>();
  final Set<String> memoized = new HashSet<>();
  boolean hasFrames;

  private final String className;
  private final Kind kind;
  private final Set<String> named;
  private final Set<String> declared = new TreeSet<>();
  private final Set<String> overridable;
  private final boolean mayBeAnnotated;
  private boolean isGenerated;
  private boolean hasFillableStatics;

  ClassSurvey(ClassReader reader, Kind kind, boolean mayBeAnnotated) {
    super(Opcodes.ASM9);
    this.className = reader.getClassName();
    this.kind = kind;
    this.mayBeAnnotated = mayBeAnnotated;
    named = MemoizedMethods.namedIn(className);
    overridable = MemoizedMethods.inheritedFrom(reader.getSuperName(), reader.getInterfaces());
    reader.accept(this, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    for (Iterator<InitializerScan> scans = initializers.values().iterator(); scans.hasNext(); ) {
      if (!scans.next().needsWeaving()) {
        scans.remove();
      }
    }
    MemoizedMethods.passOn(className, overridable);
    MemoizedMethods.checkNames(className, declared);
  }

  @Override
  public void visit(
      int version,
      int access,
      String name,
      @Nullable String signature,
      @Nullable String superName,
      String[] interfaces) {
    hasFrames = (version & 0xffff) >= Opcodes.V1_6;
    // A proxy's or a mock's methods only pass calls on.
    isGenerated =
        (access & Opcodes.ACC_SYNTHETIC) != 0
            || "java/lang/reflect/Proxy".equals(superName)
            || name.contains("$$")
            || name.contains("$MockitoMock$");
  }

  @Override
  public @Nullable FieldVisitor visitField(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      @Nullable Object value) {
    hasFillableStatics |=
        (access & Opcodes.ACC_STATIC) != 0
            && ((access & Opcodes.ACC_FINAL) == 0 || InitializerScan.isHolder(descriptor));
    return null;
  }

  @Override
  public @Nullable MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      String @Nullable [] exceptions) {
    if (name.equals("<init>")) {
      return null;
    }
    WovenMethod method = new WovenMethod(className, access, name, descriptor, hasFrames);
    if (kind == Kind.LOGGING) {
      hook(method, HookSite.muted(name));
      return null;
    }
    if (!named.isEmpty() && !method.is(Opcodes.ACC_SYNTHETIC) && !name.equals("<clinit>")) {
      declared.add(name);
    }
    if (named.contains(name) || (!overridable.isEmpty() && overridable.contains(shapeOf(method)))) {
      memoize(method);
    }
    // A driver may read its files with native code, which no hook sees.
    if (descriptor.startsWith("(Ljava/lang/String;Ljava/util/Properties;)")
        && descriptor.endsWith("Connection;")) {
      hook(
          method,
          new HookSite(
              name,
              HookSite.Placement.ENTRY,
              HookCall.of(Event.OPEN_DATABASE, new HookCall.Parameter(1)),
              false));
    }
    InitializerScan scan = null;
    if (kind != Kind.STORE
        && !name.equals("main")
        && (kind == Kind.APPLICATION || hasFillableStatics || name.equals("<clinit>"))) {
      scan = new InitializerScan(method, kind == Kind.APPLICATION);
      initializers.put(name + descriptor, scan);
    }
    return !mayBeAnnotated
        ? scan
        : new MethodVisitor(Opcodes.ASM9, scan) {
          @Override
          public @Nullable AnnotationVisitor visitAnnotation(String annotation, boolean isVisible) {
            if (annotation.equals("Ldev/memostore/Memoize;")) {
              memoize(method);
            } else if (kind == Kind.STORE && annotation.endsWith("/Unobserved;")) {
              hook(method, HookSite.muted(name));
            }
            return null;
          }
        };
  }

  private void hook(WovenMethod method, HookSite site) {
    hooks.put(method.name() + method.descriptor(), site);
  }

  private void memoize(WovenMethod method) {
    if (!method.is(Opcodes.ACC_STATIC | Opcodes.ACC_PRIVATE)) {
      overridable.add(shapeOf(method));
    }
    if (!isGenerated
        && !method.is(Opcodes.ACC_SYNTHETIC | Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE)) {
      memoized.add(method.name() + method.descriptor());
    }
  }

  private static String shapeOf(WovenMethod method) {
    return method.name() + "/" + Type.getArgumentCount(method.descriptor());
  }
}
