package dev.memostore.internal.reflect;

import dev.memostore.internal.agent.AgentLink;
import java.io.Serializable;
import java.lang.invoke.LambdaConversionException;
import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Describes lambdas that are not serializable, which the agent makes possible, and makes them
 * again.
 */
public final class PlainLambdas {
  private record Known(AgentLink.LambdaOrigin origin, List<MethodHandle> captured) {}

  private static final ClassValue<Optional<Known>> KNOWN =
      new ClassValue<>() {
        @Override
        protected Optional<Known> computeValue(Class<?> type) {
          AgentLink.LambdaOrigin origin =
              Serializable.class.isAssignableFrom(type) ? null : AgentLink.originOf(type);
          try {
            return origin == null
                ? Optional.empty()
                : Optional.of(new Known(origin, capturedBy(type)));
          } catch (ReflectiveOperationException unknownLayout) {
            return Optional.empty();
          }
        }
      };

  /** By host and description. Each factory is a class, which is never unloaded before its host. */
  private static final ClassValue<Map<List<Object>, MethodHandle>> FACTORIES =
      new ClassValue<>() {
        @Override
        protected Map<List<Object>, MethodHandle> computeValue(Class<?> host) {
          return new ConcurrentHashMap<>();
        }
      };

  private PlainLambdas() {}

  private static List<MethodHandle> capturedBy(Class<?> type) throws ReflectiveOperationException {
    List<MethodHandle> getters = new ArrayList<>();
    for (Field field : type.getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())) {
        Field next = type.getDeclaredField("arg$" + (getters.size() + 1));
        getters.add(
            AgentLink.lookupIn(type).unreflectGetter(next).asType(MethodType.genericMethodType(1)));
      }
    }
    return getters;
  }

  /** Whether this is the class of a plain lambda that {@link #describe} can describe. */
  public static boolean isKnown(Class<?> type) {
    return type.isHidden() && AgentLink.isPresent() && KNOWN.get(type).isPresent();
  }

  /** What the lambda would serialize as, if it were serializable. Null if it is not known. */
  public static @Nullable SerializedLambda describe(Object lambda) {
    return isKnown(lambda.getClass()) ? describe(lambda, 1) : null;
  }

  /**
   * What to store: the description, marked by a negative kind. The lambda itself if there is none.
   */
  public static Object storedForm(Object lambda) {
    boolean canBeRebuilt =
        isKnown(lambda.getClass())
            && !KNOWN.get(lambda.getClass()).orElseThrow().origin.hasMarkersOrBridges();
    return canBeRebuilt ? describe(lambda, -1) : lambda;
  }

  public static boolean isStoredForm(SerializedLambda lambda) {
    return lambda.getImplMethodKind() < 0;
  }

  private static SerializedLambda describe(Object lambda, int sign) {
    Known known = KNOWN.get(lambda.getClass()).orElseThrow();
    Object[] captured = new Object[known.captured.size()];
    try {
      for (int i = 0; i < captured.length; i++) {
        captured[i] = (Object) known.captured.get(i).invokeExact(lambda);
      }
    } catch (Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("Cannot describe " + lambda.getClass().getName(), e);
    }
    AgentLink.LambdaOrigin origin = known.origin;
    MethodHandleInfo body = origin.body();
    return new SerializedLambda(
        origin.host(),
        origin.implemented().getName().replace('.', '/'),
        origin.method(),
        origin.erasedType().toMethodDescriptorString(),
        sign * body.getReferenceKind(),
        body.getDeclaringClass().getName().replace('.', '/'),
        body.getName(),
        body.getMethodType().toMethodDescriptorString(),
        origin.instantiatedType().toMethodDescriptorString(),
        captured);
  }

  /**
   * From a {@link #storedForm}. Without the agent, it works if the host is in the library's module.
   */
  public static Object rebuild(Class<?> host, SerializedLambda form) throws Throwable {
    List<Object> id =
        List.of(
            form.getImplClass(),
            form.getImplMethodName(),
            form.getImplMethodSignature(),
            form.getImplMethodKind(),
            form.getFunctionalInterfaceClass(),
            form.getInstantiatedMethodType(),
            form.getCapturedArgCount());
    MethodHandle factory = FACTORIES.get(host).get(id);
    if (factory == null) {
      factory = factoryOf(host, form);
      FACTORIES.get(host).put(id, factory);
    }
    Object[] captured = new Object[form.getCapturedArgCount()];
    Arrays.setAll(captured, form::getCapturedArg);
    return factory.invokeWithArguments(captured);
  }

  private static MethodHandle factoryOf(Class<?> host, SerializedLambda form)
      throws ReflectiveOperationException, LambdaConversionException {
    ClassLoader loader = host.getClassLoader();
    MethodHandles.Lookup lookup = AgentLink.lookupIn(host);
    Class<?> owner = Class.forName(form.getImplClass().replace('/', '.'), false, loader);
    String name = form.getImplMethodName();
    MethodType type = MethodType.fromMethodDescriptorString(form.getImplMethodSignature(), loader);
    MethodHandle body =
        switch (-form.getImplMethodKind()) {
          case MethodHandleInfo.REF_invokeStatic -> lookup.findStatic(owner, name, type);
          case MethodHandleInfo.REF_newInvokeSpecial -> lookup.findConstructor(owner, type);
          case MethodHandleInfo.REF_invokeSpecial -> lookup.findSpecial(owner, name, type, host);
          default -> lookup.findVirtual(owner, name, type);
        };
    Class<?> implemented =
        Class.forName(form.getFunctionalInterfaceClass().replace('/', '.'), false, loader);
    MethodType factoryType =
        MethodType.methodType(
            implemented, body.type().parameterList().subList(0, form.getCapturedArgCount()));
    return LambdaMetafactory.metafactory(
            lookup,
            form.getFunctionalInterfaceMethodName(),
            factoryType,
            MethodType.fromMethodDescriptorString(
                form.getFunctionalInterfaceMethodSignature(), loader),
            body,
            MethodType.fromMethodDescriptorString(form.getInstantiatedMethodType(), loader))
        .getTarget();
  }
}
