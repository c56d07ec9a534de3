package dev.memostore.internal.code;

import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.unit.MethodHasher;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;

/** A function's code. There is one instance per function, which lives as long as its class. */
public final class Code extends EntryPoint {
  private static final ClassValue<AtomicReference<Code>> OF_LAMBDA =
      new ClassValue<>() {
        @Override
        protected AtomicReference<Code> computeValue(Class<?> type) {
          return new AtomicReference<>();
        }
      };

  private static final ClassValue<Map<List<Object>, Code>> OF_METHOD =
      new ClassValue<>() {
        @Override
        protected Map<List<Object>, Code> computeValue(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  private final ReachableCode reach = new ReachableCode(this);
  private @Nullable Code withBoilerplate;

  private Code(
      Class<?> home,
      MethodInsnNode call,
      List<Class<?>> instances,
      boolean hasThis,
      String detail) {
    super(home, call, instances, hasThis, detail);
  }

  /** The code of a lambda or of any kind of method reference. */
  public static Code ofLambda(SerializedLambda lambda, Class<?> lambdaClass) {
    AtomicReference<Code> slot = OF_LAMBDA.get(lambdaClass);
    if (slot.get() == null) {
      slot.compareAndSet(null, describe(lambda, lambdaClass));
    }
    return Objects.requireNonNull(slot.get());
  }

  /** The code of {@code method} as it is dispatched on {@code receiverClass}. */
  public static Code ofMethod(Method method, Class<?> receiverClass) {
    Class<?> host =
        LoadedClasses.counts(receiverClass) ? receiverClass : method.getDeclaringClass();
    Map<List<Object>, Code> known = OF_METHOD.get(host);
    List<Object> key = List.of(method, receiverClass);
    if (!known.containsKey(key)) {
      known.putIfAbsent(key, describe(method, receiverClass));
    }
    return Objects.requireNonNull(known.get(key));
  }

  /** Code in {@code host} that fills a lazy value. */
  static Code ofRecipe(Class<?> host, Handle body, boolean hasThis) {
    Code code =
        new Code(host, Objects.requireNonNull(MethodHasher.callOf(body)), List.of(), hasThis, "");
    code.isRecipe = true;
    return code;
  }

  /** The same function with the fingerprint that the first release gave it. */
  public Code withBoilerplate() {
    return skipsBoilerplate() ? twin() : this;
  }

  private synchronized Code twin() {
    if (withBoilerplate == null) {
      withBoilerplate = new Code(home, call, instances, hasThis, detail);
      withBoilerplate.isBody = isBody;
      withBoilerplate.skipsBoilerplate = false;
    }
    return withBoilerplate;
  }

  /** What the entry point reaches by itself. */
  public ReachableCode reach() {
    return reach;
  }

  private static Code describe(SerializedLambda lambda, Class<?> lambdaClass) {
    Class<?> written = LoadedClasses.load(lambda.getCapturingClass(), lambdaClass.getClassLoader());
    Handle target =
        new Handle(
            lambda.getImplMethodKind(),
            lambda.getImplClass(),
            lambda.getImplMethodName(),
            lambda.getImplMethodSignature(),
            lambda.getImplMethodKind() == Opcodes.H_INVOKEINTERFACE);
    Code code =
        new Code(
            written != null ? written : lambdaClass,
            Objects.requireNonNull(MethodHasher.callOf(target)),
            LoadedClasses.standIns(lambdaClass),
            Lambdas.capturesThis(lambda),
            lambda.getInstantiatedMethodType());
    code.isBody =
        lambda
            .getFunctionalInterfaceClass()
            .replace('/', '.')
            .startsWith(LoadedClasses.LIBRARY + ".Body$");
    return code;
  }

  private static Code describe(Method method, Class<?> receiverClass) {
    boolean isStatic = Modifier.isStatic(method.getModifiers());
    // A lambda's class alone does not tell its code. As an instance, it makes the reach untracked.
    Class<?> receiver =
        receiverClass.isHidden() ? receiverClass : LoadedClasses.standIns(receiverClass).get(0);
    boolean direct = isStatic || Modifier.isPrivate(method.getModifiers()) || receiver.isHidden();
    Class<?> owner = direct ? method.getDeclaringClass() : receiver;
    MethodInsnNode call =
        new MethodInsnNode(
            isStatic ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL,
            Type.getInternalName(owner),
            method.getName(),
            Type.getMethodDescriptor(method));
    return new Code(receiver, call, isStatic ? List.of() : List.of(receiver), !isStatic, "");
  }
}
