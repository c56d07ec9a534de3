package dev.memostore.internal.code.effect;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** The order in which the user's code makes its calls, as far as its text shows. */
final class ExecutionOrder {
  private final OwnCode code;

  /** By where a walk through the text first comes to each. */
  private final Map<Invocation, Integer> positions = new HashMap<>();

  ExecutionOrder(OwnCode code) {
    this.code = code;
    Set<Routine> entered = new HashSet<>(Set.of(code.entry));
    Deque<Iterator<AbstractInsnNode>> open =
        new ArrayDeque<>(List.of(code.entry.method.instructions.iterator()));
    while (!open.isEmpty()) {
      if (!open.getFirst().hasNext()) {
        open.pop();
        continue;
      }
      Invocation call = code.at(open.getFirst().next());
      if (call != null) {
        positions.put(call, positions.size());
        call.targets.stream()
            .filter(entered::add)
            .forEach(target -> open.push(target.method.instructions.iterator()));
      }
    }
  }

  /** Whether the text has no way to {@code first} that comes after a way to {@code second}. */
  boolean precedes(Invocation first, Invocation second) {
    int limit = positions.getOrDefault(second, -1);
    Set<Invocation> seen = new HashSet<>(Set.of(first));
    Deque<Invocation> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      Invocation call = pending.pop();
      if (positions.getOrDefault(call, limit) >= limit || mayRunLater(call)) {
        return false;
      }
      code.callersOf(call.in).stream().filter(seen::add).forEach(pending::add);
    }
    return true;
  }

  /**
   * A lambda runs where it is written only if it goes straight to a method such as {@code forEach}.
   */
  private boolean mayRunLater(Invocation call) {
    return code.callbacks.containsKey(call.in)
        || code.calledFromOutside.contains(call.in)
        || (call.isDeferred()
            && !call.in.usesOf(call.insn).stream()
                .allMatch(
                    use ->
                        use.insn() instanceof MethodInsnNode taker
                            && (taker.name.startsWith("forEach") || Names.isStore(taker.owner))));
  }
}
