package dev.memostore.internal.agent.weave;

import dev.memostore.internal.agent.Hook;
import org.objectweb.asm.Opcodes;

/**
 * A place for a hook.
 *
 * @param method the name and the start of the descriptor
 * @param isRequired false if only some releases of the JDK have the method
 */
record HookSite(String method, Placement placement, HookCall call, boolean isRequired) {
  /** What a fork-join task carries. The field is added to that class as it is loaded. */
  static final String CONTEXT_FIELD = "memostore$context";

  enum Placement {
    ENTRY,
    /** At each normal return. */
    EXIT,
    /** At the entry, with {@link Hook#UNMUTE} at every kind of exit. */
    MUTED,
    /** Fills {@link #CONTEXT_FIELD} in a constructor. */
    CAPTURE,
    /** Runs the method in the context of that field. */
    IN_CONTEXT,
    /** Before and after a pool's thread calls {@code task.run()}. */
    AROUND_RUN
  }

  static HookSite muted(String method) {
    return new HookSite(method, Placement.MUTED, HookCall.of(Hook.MUTE), true);
  }

  HookSite optional() {
    return new HookSite(method, placement, call, false);
  }

  boolean matches(WovenMethod candidate) {
    return method.startsWith(candidate.name())
        && (candidate.name() + candidate.descriptor()).startsWith(method)
        && !candidate.is(Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE | Opcodes.ACC_BRIDGE);
  }
}
