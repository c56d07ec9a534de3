package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.classfile.ClassFile;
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
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/** A method of the user's, with the instructions that produce each operand in it. */
final class Routine {
  final Class<?> owner;
  final MethodNode method;

  private final Map<AbstractInsnNode, List<Set<AbstractInsnNode>>> operands = new HashMap<>();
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
    List<Set<AbstractInsnNode>> all = operands.getOrDefault(insn, List.of());
    return index < all.size() ? all.get(index) : Set.of();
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
        new Analyzer<>(new Tracer()).analyze(Type.getInternalName(owner), method);
      } catch (AnalyzerException e) {
        operands
            .clear(); // Then nothing is known of any operand, which is warned of where it matters.
      }
      for (AbstractInsnNode insn : method.instructions) {
        List<Set<AbstractInsnNode>> all = operands.getOrDefault(insn, List.of());
        for (int i = 0; i < all.size(); i++) {
          for (AbstractInsnNode producer : all.get(i)) {
            uses.computeIfAbsent(producer, none -> new ArrayList<>(1)).add(new Use(insn, i));
          }
        }
      }
      isAnalysed = true;
    }
  }

  private final class Tracer extends SourceInterpreter {
    Tracer() {
      super(Opcodes.ASM9);
    }

    @Override
    public SourceValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
      Parameter parameter = new Parameter(parameters.size());
      parameters.put(local, parameter);
      return new SourceValue(type.getSize(), parameter);
    }

    @Override
    public SourceValue copyOperation(AbstractInsnNode insn, SourceValue value) {
      return value;
    }

    @Override
    public SourceValue unaryOperation(AbstractInsnNode insn, SourceValue value) {
      if (insn.getOpcode() == Opcodes.CHECKCAST) {
        return value;
      }
      note(insn, List.of(value));
      return super.unaryOperation(insn, value);
    }

    @Override
    public SourceValue binaryOperation(AbstractInsnNode insn, SourceValue left, SourceValue right) {
      note(insn, List.of(left, right));
      return super.binaryOperation(insn, left, right);
    }

    @Override
    public SourceValue ternaryOperation(
        AbstractInsnNode insn, SourceValue array, SourceValue index, SourceValue value) {
      note(insn, List.of(array, index, value));
      return super.ternaryOperation(insn, array, index, value);
    }

    @Override
    public SourceValue naryOperation(AbstractInsnNode insn, List<? extends SourceValue> values) {
      note(insn, values);
      return super.naryOperation(insn, values);
    }

    private void note(AbstractInsnNode insn, List<? extends SourceValue> values) {
      List<Set<AbstractInsnNode>> producers = new ArrayList<>(values.size());
      for (SourceValue value : values) {
        producers.add(value.insns);
      }
      operands.put(insn, producers);
    }
  }
}
