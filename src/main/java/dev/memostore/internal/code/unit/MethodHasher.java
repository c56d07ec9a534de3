package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.code.classfile.SoftCache;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.code.classfile.UntrackableException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Turns instructions into a {@link CodeUnit}.
 *
 * <p>The hash is a stored format. Each instruction gives its opcode and then its operands:
 * constants by value, jumps by instruction count, members by name, and lambda bodies and access
 * bridges by their own hash, but for {@link LambdaCycles}. The try blocks follow.
 */
public final class MethodHasher {
  private static final SoftCache<Map<ClassFile.Method, CodeUnit>> SCANNED = new SoftCache<>();
  private static final int MAX_LAMBDA_DEPTH = 64;
  private static final int FLAGS_THAT_COUNT =
      Opcodes.ACC_PUBLIC
          | Opcodes.ACC_PROTECTED
          | Opcodes.ACC_PRIVATE
          | Opcodes.ACC_STATIC
          | Opcodes.ACC_SYNCHRONIZED
          | Opcodes.ACC_NATIVE
          | Opcodes.ACC_ABSTRACT;

  private final CodeHasher out = new CodeHasher();
  private final Deque<Map<Integer, String>> switchMaps = new ArrayDeque<>(0);
  private final Map<Integer, Integer> locals = new HashMap<>();
  private final CodeUnit body;
  private final InstructionList listing;
  private final int from;
  private final int depth;

  private MethodHasher(Class<?> owner, InstructionList listing, int from, int depth) {
    this.body = new CodeUnit(owner, listing.method);
    this.listing = listing;
    this.from = from;
    this.depth = depth;
  }

  public static CodeUnit of(ClassFile.Method method) throws UntrackableException {
    return of(method, 0);
  }

  /** The instructions from {@code from} up to but without {@code to}. */
  public static CodeUnit of(Class<?> owner, InstructionList listing, int from, int to)
      throws UntrackableException {
    return new MethodHasher(owner, listing, from, 0).scan(to);
  }

  /** One instruction that does not jump, apart from its method. */
  public static CodeUnit instruction(Class<?> owner, AbstractInsnNode insn)
      throws UntrackableException {
    MethodNode alone = new MethodNode(Opcodes.ACC_STATIC, "", "()V", null, null);
    alone.instructions.add(insn.clone(Map.of()));
    return of(owner, new InstructionList(alone), 0, 1);
  }

  private static CodeUnit of(ClassFile.Method method, int depth) throws UntrackableException {
    Class<?> owner = method.file().type;
    Map<ClassFile.Method, CodeUnit> scanned = SCANNED.find(owner);
    if (scanned == null) {
      scanned = SCANNED.keep(owner, new HashMap<>());
    }
    CodeUnit body = scanned.get(method);
    if (body == null) {
      if (depth > MAX_LAMBDA_DEPTH) {
        throw UntrackableException.unreadable(
            owner.getName(), "its lambdas nest more than " + MAX_LAMBDA_DEPTH + " deep");
      }
      MethodHasher scanner = new MethodHasher(owner, new InstructionList(method.node), 0, depth);
      if (!method.isUnnamed() || LambdaCycles.include(method)) {
        SymbolHasher.type(method.file().node.name, scanner.body, scanner.out);
        scanner.out.name(method.node.name);
      }
      scanner.out.name(StableNames.unnumbered(method.node.desc));
      scanner.out.number(method.node.access & FLAGS_THAT_COUNT);
      body = scanner.scan(scanner.listing.code.size());
      scanned.put(method, body);
    }
    return body;
  }

  /** The call that a handle stands for; null for a handle on a field. */
  public static @Nullable MethodInsnNode callOf(Handle handle) {
    int opcode =
        switch (handle.getTag()) {
          case Opcodes.H_INVOKEVIRTUAL -> Opcodes.INVOKEVIRTUAL;
          case Opcodes.H_INVOKEINTERFACE -> Opcodes.INVOKEINTERFACE;
          case Opcodes.H_INVOKESTATIC -> Opcodes.INVOKESTATIC;
          case Opcodes.H_INVOKESPECIAL, Opcodes.H_NEWINVOKESPECIAL -> Opcodes.INVOKESPECIAL;
          default -> Opcodes.NOP;
        };
    return opcode == Opcodes.NOP
        ? null
        : new MethodInsnNode(opcode, handle.getOwner(), handle.getName(), handle.getDesc());
  }

  public static boolean makesLambda(InvokeDynamicInsnNode insn) {
    return insn.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory");
  }

  private CodeUnit scan(int to) throws UntrackableException {
    Set<AbstractInsnNode> handedOn = null;
    out.number(to - from);
    for (int i = from; i < to; i++) {
      AbstractInsnNode insn = listing.code.get(i);
      instruction(insn);
      if (insn instanceof LdcInsnNode ldc
          && ldc.cst instanceof Type type
          && type.getSort() != Type.METHOD) {
        handedOn = handedOn != null ? handedOn : ClassConstants.handedOn(listing.method);
        (handedOn.contains(insn) ? body.reflected : body.named).add(type.getInternalName());
      }
    }
    for (TryCatchBlockNode block : listing.method.tryCatchBlocks) {
      int start = listing.position(block.start);
      if (from <= start && start < to) {
        out.number(offset(block.start)).number(offset(block.end)).number(offset(block.handler));
        SymbolHasher.type(block.type == null ? "" : block.type, body, out);
      }
    }
    body.hash = out.finish();
    return body;
  }

  private void instruction(AbstractInsnNode insn) throws UntrackableException {
    int opcode = insn.getOpcode();
    out.number(opcode == Opcodes.TABLESWITCH ? Opcodes.LOOKUPSWITCH : opcode);
    if (insn instanceof VarInsnNode) {
      variable(insn);
    } else if (insn instanceof MethodInsnNode call) {
      body.calls.add(call);
      method(call);
    } else if (insn instanceof FieldInsnNode field) {
      field(field);
    } else if (insn instanceof JumpInsnNode jump) {
      out.number(offset(jump.label));
    } else if (insn instanceof IntInsnNode push) {
      out.number(push.operand);
    } else if (insn instanceof LdcInsnNode ldc) {
      constant(ldc.cst);
    } else if (insn instanceof TypeInsnNode type) {
      SymbolHasher.type(type.desc, body, out);
      if (opcode == Opcodes.NEW) {
        body.created.add(type.desc);
      }
    } else if (insn instanceof IincInsnNode increment) {
      variable(insn);
      out.number(increment.incr);
    } else if (insn instanceof InvokeDynamicInsnNode dynamic) {
      dynamic(dynamic.name, dynamic.desc, dynamic.bsm, dynamic.bsmArgs);
      if (makesLambda(dynamic)) {
        body.created.add(Type.getReturnType(dynamic.desc).getInternalName());
      }
    } else if (insn instanceof MultiANewArrayInsnNode array) {
      SymbolHasher.type(array.desc, body, out.number(array.dims));
    } else if (opcode == Opcodes.TABLESWITCH || opcode == Opcodes.LOOKUPSWITCH) {
      cases(insn);
    }
  }

  /** A parameter by its slot; any other variable by the order of first use. */
  private void variable(AbstractInsnNode insn) {
    int variable = listing.variables.of(insn);
    if (variable >= LocalVariables.FIRST_LOCAL) {
      locals.putIfAbsent(variable, LocalVariables.FIRST_LOCAL + locals.size());
    }
    out.number(locals.getOrDefault(variable, variable));
  }

  private int offset(LabelNode label) {
    return listing.position(label) - from;
  }

  private void method(MethodInsnNode call) throws UntrackableException {
    if (StableNames.isLambdaBody(call.name) || call.name.startsWith("access$")) {
      Class<?> owner = SymbolHasher.sameSourceFile(call.owner, body);
      ClassFile.Method target =
          owner == null ? null : ClassFile.of(owner).methods.get(call.name + call.desc);
      if (target != null && target.isUnnamed() && LambdaCycles.include(target)) {
        body.hasCyclicLambda = true;
      } else if (target != null && target.isUnnamed()) {
        CodeUnit inlined = of(target, depth + 1);
        out.name("").bytes(inlined.hash);
        body.inlined.add(inlined);
        body.localClasses.addAll(inlined.localClasses);
        return;
      }
    }
    SymbolHasher.type(call.owner, body, out);
    out.name(call.name).name(StableNames.unnumbered(call.desc));
  }

  private void field(FieldInsnNode field) throws UntrackableException {
    Map<Integer, String> switchMap =
        field.getOpcode() == Opcodes.GETSTATIC ? SwitchMap.read(field, body.owner) : Map.of();
    if (switchMap.isEmpty()) {
      body.fields.add(field);
      SymbolHasher.field(field, body, out);
    } else {
      switchMaps.push(switchMap);
      out.name("");
    }
  }

  /** Both kinds of switch alike, without the gaps of a table; on an enum, by constant name. */
  private void cases(AbstractInsnNode insn) {
    boolean onEnum =
        !switchMaps.isEmpty()
            && insn.getPrevious().getOpcode() == Opcodes.IALOAD
            && insn.getPrevious().getPrevious() instanceof MethodInsnNode call
            && call.name.equals("ordinal");
    Map<Integer, String> constants = onEnum ? switchMaps.pop() : Map.of();
    List<LabelNode> targets = LocalVariables.targets(insn);
    int otherwise = offset(targets.get(0));
    Map<String, Integer> cases = new TreeMap<>();
    for (int i = 1; i < targets.size(); i++) {
      int key =
          insn instanceof TableSwitchInsnNode table
              ? table.min + i - 1
              : ((LookupSwitchInsnNode) insn).keys.get(i - 1);
      if (offset(targets.get(i)) != otherwise) {
        cases.put(constants.getOrDefault(key, Integer.toString(key)), offset(targets.get(i)));
      }
    }
    out.number(otherwise).number(cases.size());
    for (Map.Entry<String, Integer> entry : cases.entrySet()) {
      out.name(entry.getKey()).number(entry.getValue());
    }
  }

  private void dynamic(String name, String descriptor, Handle bootstrap, Object[] arguments)
      throws UntrackableException {
    out.name(name).name(StableNames.unnumbered(descriptor)).number(arguments.length);
    handle(bootstrap);
    for (Object argument : arguments) {
      constant(argument);
    }
  }

  private void constant(Object value) throws UntrackableException {
    if (value instanceof String text) {
      out.number('S').text(text);
      body.strings.add(text);
    } else if (value instanceof Integer number) {
      out.number('I').number(number);
    } else if (value instanceof Long number) {
      out.number('J').wide(number);
    } else if (value instanceof Float number) {
      out.number('F').number(Float.floatToRawIntBits(number));
    } else if (value instanceof Double number) {
      out.number('D').wide(Double.doubleToRawLongBits(number));
    } else if (value instanceof Type type && type.getSort() == Type.METHOD) {
      out.number('M').name(StableNames.unnumbered(type.getDescriptor()));
    } else if (value instanceof Type type) {
      SymbolHasher.type(type.getInternalName(), body, out.number('L'));
    } else if (value instanceof Handle handle) {
      out.number('H');
      handle(handle);
    } else {
      ConstantDynamic dynamic = (ConstantDynamic) value;
      Object[] arguments = new Object[dynamic.getBootstrapMethodArgumentCount()];
      for (int i = 0; i < arguments.length; i++) {
        arguments[i] = dynamic.getBootstrapMethodArgument(i);
      }
      out.number('C');
      dynamic(dynamic.getName(), dynamic.getDescriptor(), dynamic.getBootstrapMethod(), arguments);
    }
  }

  private void handle(Handle handle) throws UntrackableException {
    out.number(handle.getTag());
    MethodInsnNode call = callOf(handle);
    if (call == null) {
      int opcode =
          switch (handle.getTag()) {
            case Opcodes.H_GETFIELD -> Opcodes.GETFIELD;
            case Opcodes.H_GETSTATIC -> Opcodes.GETSTATIC;
            case Opcodes.H_PUTFIELD -> Opcodes.PUTFIELD;
            default -> Opcodes.PUTSTATIC;
          };
      field(new FieldInsnNode(opcode, handle.getOwner(), handle.getName(), handle.getDesc()));
      return;
    }
    body.deferredCalls.add(call);
    method(call);
    if (handle.getTag() == Opcodes.H_NEWINVOKESPECIAL) {
      body.created.add(call.owner);
    }
  }
}
