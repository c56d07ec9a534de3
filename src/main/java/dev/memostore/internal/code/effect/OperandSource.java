package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.effect.Values.Frame;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AbstractInsnNode;

/** What the rules for the JDK's methods may ask about the user's code. */
interface OperandSource {
  Set<Object> operand(Invocation call, int index, @Nullable Frame frame);

  Set<Object> operand(Routine in, AbstractInsnNode insn, int index, @Nullable Frame frame);

  /** What these lambdas return. */
  Set<Object> resultOf(Set<Object> functions);

  /** The answer to a question that may depend on itself, as far as it is known in this round. */
  Set<Object> solve(Object question, Supplier<Set<Object>> answer);
}
