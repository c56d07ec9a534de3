package dev.memostore.internal.agent.weave;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Weaves the hooks into one class of the JDK, and finds out whether it is as they expect. */
final class JdkWeaver extends ClassVisitor {
  private final String className;
  private final List<HookSite> sites;
  private final Set<String> woven = new HashSet<>();

  private JdkWeaver(ClassWriter out, String className, List<HookSite> sites) {
    super(Opcodes.ASM9, out);
    this.className = className;
    this.sites = sites;
  }

  /** Throws if the class is not as expected. */
  static byte[] weave(String className, byte[] classFile, List<HookSite> sites) {
    ClassReader reader = new ClassReader(classFile);
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(new JdkWeaver(writer, className, sites), 0);
    return writer.toByteArray();
  }

  @Override
  public MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      String @Nullable [] exceptions) {
    MethodVisitor unwoven = super.visitMethod(access, name, descriptor, signature, exceptions);
    MethodVisitor out = unwoven;
    WovenMethod method = new WovenMethod(className, access, name, descriptor, true);
    // The weaver that is nearest to the writer puts its hook first.
    for (HookSite site : sites) {
      if (site.matches(method)) {
        out = new HookWeaver(out, method, site, woven);
      }
    }
    if (out == unwoven
        && className.equals(JdkHooks.FILE_PROVIDER)
        && method.is(Opcodes.ACC_PUBLIC)
        && !JdkHooks.HARMLESS_IN_PROVIDER.contains(name)) {
      throw new IllegalStateException("it has the unknown method " + name);
    }
    return out;
  }

  @Override
  public void visitEnd() {
    for (HookSite site : sites) {
      if (site.isRequired() && !woven.contains(site.method())) {
        throw new IllegalStateException("it has no method " + site.method());
      }
    }
    if (className.equals(JdkHooks.FORK_JOIN_TASK)) {
      visitField(
              Opcodes.ACC_TRANSIENT | Opcodes.ACC_SYNTHETIC,
              HookSite.CONTEXT_FIELD,
              "Ljava/lang/Object;",
              null,
              null)
          .visitEnd();
    }
    super.visitEnd();
  }
}
