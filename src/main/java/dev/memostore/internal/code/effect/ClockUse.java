package dev.memostore.internal.code.effect;

import dev.memostore.internal.library.Loggers;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Tells whether a reading of the clock can change a result. It cannot if it is only logged, or only
 * compared with another reading, as when a job times itself. The same goes for a formatter or
 * calendar that has a default zone or locale in it.
 */
final class ClockUse {
  private static final Pattern PASSES_TIME_ON =
      Pattern.compile(
          "java/(lang/(String|StringBuilder|Long|Double|Math|Object)|time/.*|text/.*|sql/Timestamp|util/(Date|.*Calendar|concurrent/TimeUnit))");
  private static final Pattern COMPARES =
      Pattern.compile("between|until|isBefore|isAfter|before|after|compareTo");

  /**
   * A value that holds the time.
   *
   * @param isFilled whether the time was put into an object that was there before
   */
  private record Reading(Routine in, AbstractInsnNode producer, boolean isFilled) {
    Reading(Routine in, AbstractInsnNode producer) {
      this(in, producer, false);
    }
  }

  private final OwnCode code;

  /** All that holds the time from any reading. */
  private final Set<Reading> anyTime = new HashSet<>();

  ClockUse(OwnCode code, List<Invocation> readings) {
    this.code = code;
    // No job times itself in days.
    readings.stream()
        .filter(call -> !call.callee.owner.matches("java/time/(LocalDate|Year.*|MonthDay)"))
        .forEach(call -> follow(readingOf(call), anyTime, true));
  }

  boolean matters(Effect effect) {
    Invocation call = effect.call();
    Reading reading = readingOf(call);
    boolean isReplaced =
        call.in.usesOf(reading.producer()).stream()
            .anyMatch(
                use ->
                    use.index() == 0
                        && use.insn() instanceof MethodInsnNode next
                        && replaces(effect.kind(), next));
    return call.isDeferred() || (!isReplaced && follow(reading, new HashSet<>(), false));
  }

  /**
   * A calendar is made with the present time and the default zone even where those are set at once.
   */
  private static boolean replaces(Effect.Kind kind, MethodInsnNode call) {
    return switch (kind) {
      case TIME_ZONE -> call.name.matches("setTimeZone|withZone");
      case LOCALE -> call.name.matches("withLocale|localizedBy");
      default ->
          call.owner.endsWith("Calendar")
              && (call.name.matches("setTime(InMillis)?|clear")
                  || (call.name.equals("set") && call.desc.startsWith("(III")));
    };
  }

  private static Reading readingOf(Invocation call) {
    AbstractInsnNode created = call.isConstructor() ? call.in.soleProducer(call.insn, 0) : null;
    return new Reading(call.in, created != null ? created : call.insn);
  }

  /** Whether the time gets anywhere that matters. */
  private boolean follow(Reading start, Set<Reading> seen, boolean stopsAtAnyComparison) {
    boolean matters = false;
    Deque<Reading> pending = new ArrayDeque<>(List.of(start));
    while (!pending.isEmpty()) {
      Reading reading = pending.pop();
      if (reading.isFilled()) {
        if (seen.add(reading)) {
          addOtherNames(reading.in(), reading.producer(), pending);
        }
      } else if (seen.add(reading)) {
        for (Routine.Use use : reading.in().usesOf(reading.producer())) {
          boolean isDuration =
              isComparison(use.insn())
                  && (stopsAtAnyComparison || comparesWithTime(reading.in(), use));
          matters |= !isDuration && passOn(reading.in(), use, pending);
        }
      }
    }
    return matters;
  }

  /** An object that is filled holds the time also where it came from. */
  private void addOtherNames(Routine in, AbstractInsnNode holder, Deque<Reading> next) {
    next.add(new Reading(in, holder));
    if (holder instanceof Routine.Parameter parameter) {
      code.callersOf(in).forEach(caller -> fill(caller.in, caller.insn, parameter.index, next));
    } else if (holder instanceof FieldInsnNode field) {
      code.usesOf(field, in.owner, field.getOpcode())
          .forEach(read -> next.add(new Reading(read.in(), read.insn())));
    } else if (holder instanceof MethodInsnNode call && call.name.equals("append")) {
      fill(in, call, 0, next);
    }
  }

  private static void fill(Routine in, AbstractInsnNode insn, int operand, Deque<Reading> next) {
    in.producers(insn, operand).forEach(holder -> next.add(new Reading(in, holder, true)));
  }

  private static boolean isComparison(AbstractInsnNode insn) {
    return insn.getOpcode() == Opcodes.LSUB
        || insn.getOpcode() == Opcodes.DSUB
        || insn.getOpcode() == Opcodes.LCMP
        || (insn instanceof MethodInsnNode call
            && call.owner.startsWith("java/")
            && COMPARES.matcher(call.name).matches());
  }

  private boolean comparesWithTime(Routine in, Routine.Use use) {
    for (int other = 0; other < 3; other++) {
      if (other != use.index()
          && in.producers(use.insn(), other).stream()
              .anyMatch(producer -> anyTime.contains(new Reading(in, producer)))) {
        return true;
      }
    }
    return false;
  }

  /** Adds where the time goes next. True if this use matters by itself. */
  private boolean passOn(Routine in, Routine.Use use, Deque<Reading> next) {
    AbstractInsnNode insn = use.insn();
    int opcode = insn.getOpcode();
    Invocation call = code.at(insn);
    if (call != null) {
      return passOn(call, use.index(), next);
    } else if (opcode == Opcodes.PUTFIELD || opcode == Opcodes.PUTSTATIC) {
      List<OwnCode.FieldUse> reads = code.usesOf((FieldInsnNode) insn, in.owner, opcode - 1);
      reads.forEach(read -> next.add(new Reading(read.in(), read.insn())));
      return reads.isEmpty() && opcode == Opcodes.PUTFIELD; // Then it is there for the caller.
    } else if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
      fill(in, insn, 0, next);
    } else if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.ARETURN) {
      code.callersOf(in).forEach(caller -> next.add(new Reading(caller.in, caller.insn)));
      return code.callersOf(in).isEmpty()
          || code.callersOf(in).stream().anyMatch(Invocation::isDeferred);
    } else if (insn instanceof JumpInsnNode
        || opcode == Opcodes.TABLESWITCH
        || opcode == Opcodes.LOOKUPSWITCH) {
      return opcode != Opcodes.IFNULL && opcode != Opcodes.IFNONNULL;
    } else {
      next.add(new Reading(in, insn));
    }
    return false;
  }

  private boolean passOn(Invocation call, int index, Deque<Reading> next) {
    String owner = call.callee.owner;
    for (Routine target : call.targets) {
      Routine.Parameter parameter = target.parameter(index);
      if (parameter != null && !call.isExternal) {
        next.add(new Reading(target, parameter));
      }
    }
    if (!call.isExternal && call.targets.isEmpty()) {
      next.add(readingOf(call)); // A lambda of the user's own interface may return it.
    }
    if (!call.isExternal
        || Loggers.includes(owner)
        || printsToConsole(call)
        || owner.matches("java/(lang/Thread|util/.*Random)|.*Exception")) {
      return false;
    }
    next.add(readingOf(call));
    if (index > 0 && call.hasReceiver() && call.callee.name.matches("append|insert|set.*")) {
      fill(call.in, call.insn, 0, next);
    }
    return !PASSES_TIME_ON.matcher(owner).matches();
  }

  private static boolean printsToConsole(Invocation call) {
    return call.callee.owner.equals("java/io/PrintStream")
        && call.in.soleProducer(call.insn, 0) instanceof FieldInsnNode;
  }
}
