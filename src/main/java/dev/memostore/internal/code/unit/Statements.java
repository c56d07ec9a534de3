package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.UntrackableException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/** Cuts a method into runs of instructions that can be understood without one another. */
public final class Statements {
  private Statements() {}

  /** Where each run starts, and then where the last ends. No operand spans a cut. */
  public static List<Integer> simple(InstructionList listing) throws UntrackableException {
    List<Frame<SourceValue>> frames = frames(listing);
    BitSet joined = new BitSet();
    for (int i = 0; i < listing.code.size(); i++) {
      for (LabelNode label : LocalVariables.targets(listing.code.get(i))) {
        Frame<SourceValue> atTarget = frames.get(listing.position(label));
        if (atTarget != null && atTarget.getStackSize() > 0) { // the branches of a ? b : c
          join(joined, i, listing.position(label));
        }
      }
    }
    return cuts(listing, frames, joined);
  }

  /** As {@link #simple}, and no jump, try block or local variable spans a cut either. */
  public static List<Integer> independent(InstructionList listing) throws UntrackableException {
    List<AbstractInsnNode> code = listing.code;
    List<Frame<SourceValue>> frames = frames(listing);
    Map<Integer, Integer> firstUses = new HashMap<>();
    BitSet joined = new BitSet(); // to the instruction before
    for (int i = 0; i < code.size(); i++) {
      for (LabelNode label : LocalVariables.targets(code.get(i))) {
        int target = listing.position(label);
        join(joined, i, target > i ? target - 1 : target);
      }
      int variable = listing.variables.of(code.get(i));
      if (variable != LocalVariables.UNUSED) {
        firstUses.putIfAbsent(variable, i);
        join(joined, firstUses.getOrDefault(variable, i), i);
      }
    }
    for (TryCatchBlockNode block : listing.method.tryCatchBlocks) {
      int start = listing.position(block.start);
      join(joined, start, Math.max(start, listing.position(block.end) - 1));
      join(joined, start, listing.position(block.handler));
    }
    return cuts(listing, frames, joined);
  }

  private static void join(BitSet joined, int one, int other) {
    joined.set(Math.min(one, other) + 1, Math.max(one, other) + 1);
  }

  private static List<Integer> cuts(
      InstructionList listing, List<Frame<SourceValue>> frames, BitSet joined) {
    List<Integer> cuts = new ArrayList<>(List.of(0));
    for (int i = 1; i < listing.code.size(); i++) {
      if (!joined.get(i) && frames.get(i) != null && frames.get(i).getStackSize() == 0) {
        cuts.add(i);
      }
    }
    cuts.add(listing.code.size());
    return cuts;
  }

  /** The frame before each instruction; null for dead code. */
  private static List<Frame<SourceValue>> frames(InstructionList listing)
      throws UntrackableException {
    try {
      Frame<SourceValue>[] all =
          new Analyzer<>(new SourceInterpreter()).analyze("java/lang/Object", listing.method);
      List<Frame<SourceValue>> frames = new ArrayList<>();
      for (AbstractInsnNode insn : listing.code) {
        frames.add(all[listing.method.instructions.indexOf(insn)]);
      }
      return frames;
    } catch (AnalyzerException e) {
      throw UntrackableException.unreadable(listing.method.name, e.toString());
    }
  }
}
