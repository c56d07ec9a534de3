package dev.memostore.internal.agent.weave;

import dev.memostore.internal.agent.Hook;
import dev.memostore.internal.agent.watch.AgentStatus;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Sees every class that is loaded. It can retransform, so the JVM runs it after agents that cannot,
 * such as JaCoCo, which then sees the original class; and again when Mockito has a class
 * retransformed.
 */
public final class Weaver implements ClassFileTransformer {
  /** The agent's package, wherever it has been relocated to, and its ASM. */
  private static final String AGENT = Hook.class.getPackageName().replace('.', '/') + "/";

  private static final String ASM =
      org.objectweb.asm.Type.class.getPackageName().replace('.', '/') + "/";

  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  /** Whether fork-join tasks have the field that the stages of a future read. */
  private volatile boolean tasksCanCarry = true;

  private Weaver() {}

  public static void install(Instrumentation instrumentation) throws UnmodifiableClassException {
    Weaver weaver = new Weaver();
    // A class cannot be woven while the weaver is waiting for that very class.
    JdkHooks.classes();
    instrumentation.addTransformer(weaver, true);
    List<Class<?>> loaded = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      String name = type.getClassLoader() == null ? type.getName().replace('.', '/') : "";
      if (name.equals(JdkHooks.FORK_JOIN_TASK)) {
        weaver.tasksCanCarry = false;
        AgentStatus.fail(
            "something has used ForkJoinTask before the agent started, perhaps an agent that is named before it",
            null);
      } else if (JdkHooks.sitesIn(name) != null) {
        loaded.add(type);
      }
    }
    instrumentation.retransformClasses(loaded.toArray(new Class<?>[0]));
    requireClasses(
        Runtime.version().feature() > JdkHooks.NEWEST_KNOWN_RELEASE
            ? JdkHooks.classes()
            : Set.of(JdkHooks.FILE_PROVIDER));
  }

  /** The hooks of a class that this JDK does not have would never be missed otherwise. */
  private static void requireClasses(Set<String> names) {
    for (String name : names) {
      try {
        Class.forName(name.replace('/', '.'), false, PLATFORM);
      } catch (ClassNotFoundException e) {
        if (!JdkHooks.OPTIONAL.contains(name)) {
          unrecognized(name, e);
        }
      }
    }
  }

  private static void unrecognized(String name, Throwable cause) {
    AgentStatus.fail(
        "it does not recognize " + name.replace('/', '.') + " of this JDK, " + Runtime.version(),
        cause);
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    if (name == null || name.startsWith(AGENT) || name.startsWith(ASM)) {
      return null;
    }
    boolean isOfJdk = loader == null || loader == PLATFORM;
    try {
      return isOfJdk ? weaveJdk(name, classFile) : ProgramWeaver.weave(name, classFile, domain);
    } catch (Throwable e) {
      if (isOfJdk) {
        tasksCanCarry &= !name.equals(JdkHooks.FORK_JOIN_TASK);
        unrecognized(name, e);
      } else {
        AgentStatus.fail("it cannot read or change the class " + name.replace('/', '.'), e);
      }
      return null;
    }
  }

  private byte @Nullable [] weaveJdk(String name, byte[] classFile) {
    List<HookSite> sites = JdkHooks.sitesIn(name);
    boolean needsField =
        name.equals(JdkHooks.FORK_JOIN_TASK) || name.startsWith(JdkHooks.STAGE_PREFIX);
    return sites == null || (needsField && !tasksCanCarry)
        ? null
        : JdkWeaver.weave(name, classFile, sites);
  }
}
