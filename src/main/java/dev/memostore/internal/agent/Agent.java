package dev.memostore.internal.agent;

import dev.memostore.internal.agent.watch.AgentStatus;
import dev.memostore.internal.agent.watch.HookDispatcher;
import dev.memostore.internal.agent.watch.MemoizedMethods;
import dev.memostore.internal.agent.weave.BridgeInstaller;
import dev.memostore.internal.agent.weave.TrustedLookup;
import dev.memostore.internal.agent.weave.Weaver;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/** Starts the agent, from {@code -javaagent} or {@code Launcher-Agent-Class}. */
public final class Agent {
  private static boolean isStarted;

  private Agent() {}

  public static void agentmain(@Nullable String options, Instrumentation instrumentation) {
    premain(options, instrumentation);
  }

  /** Never throws, since that would end the JVM. */
  public static void premain(@Nullable String options, Instrumentation instrumentation) {
    MemoizedMethods.name(options);
    if (isStarted) {
      return;
    }
    isStarted = true;
    try {
      MethodHandles.Lookup trusted = TrustedLookup.obtain(instrumentation);
      BridgeInstaller.install(trusted, new HookDispatcher(trusted));
      Weaver.install(instrumentation);
    } catch (Throwable e) {
      AgentStatus.fail("it could not start", e);
    }
  }
}
