package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.effect.Values.Frame;
import dev.memostore.internal.reflect.Jdk;
import java.io.File;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Runs the JDK's methods that build strings and paths, which have no side effects, on known values.
 */
final class NameBuilders {
  private static final Pattern OWNERS =
      Pattern.compile(
          "java/(lang/(String|Integer|Long|Object|Enum)|io/File|nio/file/Paths?|util/(UUID|Locale)|time/.*)");

  /** Methods of those classes that look outside, or that may be dear. */
  private static final Pattern IMPURE =
      Pattern.compile(
          "now|system.*|set.*|randomUUID|get(Integer|Long|Class)|repeat|indent|hashCode|wait|notify.*|register|lines|chars|codePoints|iterator|transform");

  private static final Pattern OF_FILES =
      Pattern.compile(
          "<init>|toPath|toString|get(Name|Path|Parent|ParentFile|AbsolutePath|AbsoluteFile)");

  /** These give a right answer about a name with a hole in it. */
  private static final Pattern KEEP_HOLES =
      Pattern.compile(
          "<init>|of|get|concat|format(ted)?|valueOf|replace(All|First)?|trim|strip|intern|normalize|resolve(Sibling)?|to(String|Path|File|AbsolutePath|LowerCase|UpperCase)|get(Name|FileName|Path|Parent|ParentFile|AbsolutePath|AbsoluteFile)");

  private static final Pattern SPECIFIER =
      Pattern.compile("%(\\d+\\$|<)?[-#+ 0,(]*\\d*(\\.\\d+)?[tT]?[a-mo-zA-Z]");

  private final OwnCode code;
  private final Values.Source source;

  NameBuilders(OwnCode code, Values.Source source) {
    this.code = code;
    this.source = source;
  }

  /** Null if the call is none of these. */
  @Nullable Set<Object> resultOf(Invocation call, @Nullable Frame frame) {
    String owner = call.callee.owner;
    String name = call.callee.name;
    if (owner.matches("java/lang/StringBu(ilder|ffer)")
        && name.equals("toString")
        && !call.isDeferred()) {
      return built(call.in, call.in.soleProducer(call.insn, 0), frame);
    } else if (call.is(Names.PATH, "toRealPath")
        || call.is(Names.FILE, "getCanonicalFile", "getCanonicalPath")) {
      // The link is kept, since it may be switched.
      return Values.flatMap(
          source.operand(call, 0, frame),
          value -> absolute(value, Type.getReturnType(call.callee.desc).getInternalName()));
    } else if (name.matches("to(URI|URL|Uri|ExternalForm)")
        || call.is(Names.URI, "create", "toString")
        || call.is(Names.URL, "toString", "getFile", "getPath")) {
      return source.operand(call, 0, frame); // An address is known by what it was made from.
    } else if (owner.matches("java/net/UR[IL]")
        && call.isConstructor()
        && call.operandTypes().size() == 2) {
      return source.operand(call, 1, frame);
    } else if (call.callee.desc.startsWith("(Ljava/net/URI;)")
        && (owner.equals(Names.FILE) || owner.startsWith(Names.PATH))) {
      return Values.flatMap(
          source.operand(call, call.isConstructor() ? 1 : 0, frame),
          value -> as(FileNames.ofAddress(value), owner));
    }
    boolean isEnumName =
        name.matches("name|toString") && call.callee.desc.equals("()Ljava/lang/String;");
    boolean isPure =
        (OWNERS.matcher(owner).matches()
                && !IMPURE.matcher(name).matches()
                && (!owner.equals(Names.FILE) || OF_FILES.matcher(name).matches()))
            || isEnumName;
    return isPure || call.is("java/nio/file/FileSystem", "getPath") ? run(call, frame) : null;
  }

  /** The result of {@code a + "/" + b}. */
  Set<Object> concatenation(Routine in, InvokeDynamicInsnNode insn, @Nullable Frame frame) {
    Type[] types = Type.getArgumentTypes(insn.desc);
    String recipe = insn.bsmArgs.length == 0 ? "\1".repeat(types.length) : (String) insn.bsmArgs[0];
    Set<Object> texts = Set.of("");
    int operand = 0;
    int constant = 1;
    for (String piece : recipe.split("(?<=[\1\2])|(?=[\1\2])", -1)) {
      if (piece.equals("\1")) {
        texts = append(texts, source.operand(in, insn, operand, frame), types[operand++]);
      } else {
        texts =
            append(
                texts,
                Set.of(piece.equals("\2") ? insn.bsmArgs[constant++] : piece),
                Type.VOID_TYPE);
      }
    }
    return texts;
  }

  /** Only a builder that is used in one chain of calls is known. */
  private Set<Object> built(Routine in, @Nullable AbstractInsnNode link, @Nullable Frame frame) {
    MethodInsnNode constructor = link == null ? null : in.constructorOf(link);
    if (constructor != null && link != null && in.usesOf(link).size() == 2) {
      return constructor.desc.startsWith("(L")
          ? append(Set.of(""), source.operand(in, constructor, 1, frame), Type.VOID_TYPE)
          : Set.of("");
    }
    if (link instanceof MethodInsnNode call
        && call.name.equals("append")
        && Type.getArgumentCount(call.desc) == 1
        && in.usesOf(link).size() == 1) {
      return append(
          built(in, in.soleProducer(call, 0), frame),
          source.operand(in, call, 1, frame),
          Type.getArgumentTypes(call.desc)[0]);
    }
    return Values.UNKNOWN;
  }

  private static Set<Object> append(Set<Object> heads, Set<Object> tails, Type type) {
    Set<Object> texts =
        Values.flatMap(
            heads,
            head ->
                Values.flatMap(
                    tails,
                    tail ->
                        Set.of(
                            Values.textOf(head)
                                + Values.textOf(typed(tail, type.getInternalName())))));
    return texts.contains(Values.Marker.UNKNOWN) ? Set.of(Values.COMPUTED) : texts;
  }

  /**
   * The JVM has no constants for these types, and Kotlin does to a file what the JDK does to a
   * path.
   */
  private static Object typed(Object value, String type) {
    if ((value instanceof File && type.equals(Names.PATH))
        || (value instanceof Path && type.equals(Names.FILE))) {
      return as(value, type).iterator().next();
    }
    if (value instanceof Integer number && type.matches("[CZ]")) {
      return type.equals("C") ? (Object) (char) number.intValue() : (Object) (number != 0);
    }
    return value;
  }

  private static Set<Object> absolute(Object value, String type) {
    return as(
        value instanceof Path || value instanceof File
            ? Path.of(value.toString()).toAbsolutePath()
            : value,
        type);
  }

  private static Set<Object> as(Object value, String type) {
    if (!Values.isPlain(value)) {
      return Set.of(value);
    }
    String text = value.toString();
    return Set.of(
        type.equals(Names.FILE)
            ? new File(text)
            : type.startsWith(Names.PATH) ? Path.of(text) : text);
  }

  private Set<Object> run(Invocation call, @Nullable Frame frame) {
    Executable method = find(call);
    if (method == null) {
      return Values.UNKNOWN;
    }
    List<String> types = call.operandTypes();
    List<Set<Object>> operands = new ArrayList<>();
    for (int i = call.isConstructor() ? 1 : 0; i < types.size(); i++) {
      String type = types.get(i);
      if (type.equals("java/nio/file/FileSystem")) {
        operands.add(Set.of(FileSystems.getDefault()));
      } else if (method.isVarArgs() && i == types.size() - 1) {
        if (!addElements(call, i, frame, operands)) {
          return Values.UNKNOWN;
        }
      } else {
        operands.add(
            Values.flatMap(
                source.operand(call, i, frame),
                value -> Set.of(withHole(typed(value, type), type))));
      }
    }
    return combine(operands, new ArrayList<>(), chosen -> invoke(call, method, chosen));
  }

  /** False unless the array is written out at the call. */
  private boolean addElements(
      Invocation call, int index, @Nullable Frame frame, List<Set<Object>> operands) {
    AbstractInsnNode array = call.in.soleProducer(call.insn, index);
    if (array instanceof MethodInsnNode copy
        && copy.owner.equals("java/util/Arrays")
        && copy.name.equals("copyOf")) {
      array = call.in.soleProducer(copy, 0); // As Kotlin passes them on.
    }
    if (call.isDeferred() || array == null || array.getOpcode() != Opcodes.ANEWARRAY) {
      return false;
    }
    for (Routine.Use use : call.in.usesOf(array)) {
      if (use.insn().getOpcode() == Opcodes.AASTORE) {
        operands.add(
            Values.flatMap(
                source.operand(call.in, use.insn(), 2, frame),
                value -> Set.of(withHole(value, Names.STRING))));
      }
    }
    return true;
  }

  private static Object withHole(Object value, String type) {
    if (Values.isPlain(value)) {
      return value;
    }
    if (Names.isPath(type)) {
      return as(value == Values.Marker.EXCLUDED ? Values.EXEMPT : Values.SOME_PATH, type)
          .iterator()
          .next();
    }
    return type.matches("java/lang/(String|Object|CharSequence)")
        ? Values.textOf(value)
        : Values.Marker.UNKNOWN;
  }

  private static Set<Object> combine(
      List<Set<Object>> operands, List<Object> chosen, Function<List<Object>, Set<Object>> action) {
    if (chosen.size() == operands.size()) {
      return action.apply(chosen);
    }
    return Values.flatMap(
        operands.get(chosen.size()),
        value -> {
          List<Object> longer = new ArrayList<>(chosen);
          longer.add(value);
          return combine(operands, longer, action);
        });
  }

  private static Set<Object> invoke(Invocation call, Executable method, List<Object> operands) {
    boolean hasHole = operands.stream().anyMatch(Values::hasHole);
    if (operands.contains(Values.Marker.UNKNOWN)
        || (hasHole && !KEEP_HOLES.matcher(call.callee.name).matches())) {
      return operands.stream().anyMatch(value -> value.toString().contains(Values.EXEMPT))
          ? Values.EXCLUDED
          : Values.UNKNOWN;
    }
    List<Object> values = new ArrayList<>(operands);
    if (hasHole && call.callee.name.startsWith("format")) {
      loosenFormat(values);
    }
    Object receiver = call.hasReceiver() && !call.isConstructor() ? values.remove(0) : null;
    try {
      Object[] arguments = argumentsFor(method, values);
      return Values.of(
          method instanceof Method plain
              ? plain.invoke(receiver, arguments)
              : ((Constructor<?>) method).newInstance(arguments));
    } catch (InvocationTargetException e) {
      // Without a hole, the user's call throws too, and so names nothing.
      return hasHole ? Values.UNKNOWN : Set.of();
    } catch (ReflectiveOperationException | IllegalArgumentException e) {
      return Values.UNKNOWN;
    }
  }

  /** A hole is text, so no specifier may ask for a number; and then the numbers are holes too. */
  private static void loosenFormat(List<Object> values) {
    int at = values.get(0) instanceof Locale ? 1 : 0;
    values.set(at, SPECIFIER.matcher(values.get(at).toString()).replaceAll("%$1s"));
    values
        .subList(at + 1, values.size())
        .replaceAll(
            value ->
                value instanceof String || value instanceof Path || value instanceof File
                    ? value
                    : Values.COMPUTED);
  }

  private static Object[] argumentsFor(Executable method, List<Object> values) {
    if (!method.isVarArgs()) {
      return values.toArray();
    }
    int fixed = method.getParameterCount() - 1;
    Object rest =
        Array.newInstance(
            method.getParameterTypes()[fixed].getComponentType(), values.size() - fixed);
    for (int i = fixed; i < values.size(); i++) {
      Array.set(rest, i - fixed, values.get(i));
    }
    Object[] arguments = Arrays.copyOf(values.toArray(), fixed + 1);
    arguments[fixed] = rest;
    return arguments;
  }

  private @Nullable Executable find(Invocation call) {
    Class<?> owner = code.classes().load(call.callee.owner, call.in.owner);
    try {
      Class<?>[] parameters =
          MethodType.fromMethodDescriptorString(call.callee.desc, null).parameterArray();
      Executable found =
          owner == null
              ? null
              : call.isConstructor()
                  ? owner.getConstructor(parameters)
                  : (owner.isInterface() && call.callee.name.equals("toString")
                          ? Object.class
                          : owner)
                      .getMethod(call.callee.name, parameters);
      return found != null && Jdk.owns(found.getDeclaringClass()) ? found : null;
    } catch (NoSuchMethodException | TypeNotPresentException | LinkageError e) {
      return null;
    }
  }
}
