package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.unit.OperandTracer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.SourceValue;

/** A method of the user's, with the instructions that produce each operand in it. */
final class Routine {
  final Class<?> owner;
  final MethodNode method;

  private Map<AbstractInsnNode, List<? extends SourceValue>> operands = Map.of();
  private final Map<AbstractInsnNode, List<Use>> uses = new HashMap<>();
  private volatile boolean isAnalysed;

  /** Produces a parameter, counting the receiver. */
  static final class Parameter extends InsnNode {
    final int index;

    Parameter(int index) {
      super(Opcodes.NOP);
      this.index = index;
    }
  }

  /** An instruction that takes a value, and as which of its operands. */
  record Use(AbstractInsnNode insn, int index) {}

  private final Map<Integer, Parameter> parameters = new TreeMap<>();

  Routine(Class<?> owner, MethodNode method) {
    this.owner = owner;
    this.method = method;
  }

  /** Seen through variables and casts. Empty for a caught exception, and in dead code. */
  Set<AbstractInsnNode> producers(AbstractInsnNode insn, int index) {
    analyse();
    List<? extends SourceValue> all = operands.getOrDefault(insn, List.of());
    return index < all.size() ? all.get(index).insns : Set.of();
  }

  /** Null unless there is exactly one. */
  @Nullable AbstractInsnNode soleProducer(AbstractInsnNode insn, int index) {
    Set<AbstractInsnNode> producers = producers(insn, index);
    return producers.size() == 1 ? producers.iterator().next() : null;
  }

  List<Use> usesOf(AbstractInsnNode producer) {
    analyse();
    return uses.getOrDefault(producer, List.of());
  }

  @Nullable Parameter parameter(int index) {
    analyse();
    return parameters.values().stream().filter(one -> one.index == index).findFirst().orElse(null);
  }

  /** The call of the constructor of what a {@code NEW} makes. */
  @Nullable MethodInsnNode constructorOf(AbstractInsnNode created) {
    for (Use use : usesOf(created)) {
      if (use.index() == 0
          && use.insn() instanceof MethodInsnNode call
          && call.name.equals("<init>")) {
        return call;
      }
    }
    return null;
  }

  private void analyse() {
    if (isAnalysed) {
      return;
    }
    synchronized (ClassFile.LOCK) {
      if (isAnalysed) {
        return;
      }
      try {
        operands = new Tracer().trace(method);
      } catch (AnalyzerException e) {
        // Then nothing is known of any operand, which is warned of where it matters.
      }
      for (AbstractInsnNode insn : method.instructions) {
        List<? extends SourceValue> all = operands.getOrDefault(insn, List.of());
        for (int i = 0; i < all.size(); i++) {
          for (AbstractInsnNode producer : all.get(i).insns) {
            uses.computeIfAbsent(producer, none -> new ArrayList<>(1)).add(new Use(insn, i));
          }
        }
      }
      isAnalysed = true;
    }
  }

  private final class Tracer extends OperandTracer {

    @Override
    public SourceValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
      Parameter parameter = new Parameter(parameters.size());
      parameters.put(local, parameter);
      return new SourceValue(type.getSize(), parameter);
    }
  }
}
