package dev.memostore.internal.decorate;

import dev.memostore.Memoize;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes the calls of the methods that the agent has woven. */
public final class InterceptedMethods {
  /** Which methods the agent's options name. */
  private static volatile Predicate<Method> isNamed = method -> false;

  /**
   * By name and descriptor. Several classes in one hierarchy can declare a private method of that.
   */
  private static final ClassValue<Map<String, List<InterceptedMethod>>> OF_CLASS =
      new ClassValue<>() {
        @Override
        protected Map<String, List<InterceptedMethod>> computeValue(Class<?> type) {
          MethodDeclarations all = new MethodDeclarations(type);
          Map<String, List<InterceptedMethod>> methods = new HashMap<>();
          for (List<Method> declarations :
              all.memoized(
                  method -> method.isAnnotationPresent(Memoize.class) || isNamed.test(method))) {
            Method method = declarations.get(0);
            String id =
                method.getName()
                    + MethodType.methodType(method.getReturnType(), method.getParameterTypes())
                        .toMethodDescriptorString();
            methods
                .computeIfAbsent(id, none -> new ArrayList<>())
                .add(new InterceptedMethod(type, all, declarations));
          }
          return methods;
        }
      };

  private InterceptedMethods() {}

  public static void alsoMemoize(Predicate<Method> named) {
    isNamed = named;
  }

  /**
   * Answers {@link dev.memostore.internal.agent.Hook#CALL_MEMOIZED}, and throws what the method
   * throws.
   */
  @SuppressWarnings("NullAway") // Of the operands, only the receiver can be null.
  public static @Nullable Object call(@Nullable Object[] operands, Supplier<Engine> global) {
    Class<?> declaring = ((MethodHandles.Lookup) operands[0]).lookupClass();
    Object receiver = operands[2];
    Class<?> actual =
        receiver == null || receiver.getClass().isHidden()
            ? declaring
            : Hierarchy.written(receiver.getClass());
    InterceptedMethod found = find(actual, declaring, (String) operands[1]);
    // None is found for a call of super, where the override is what is memoized.
    if (found == null || MethodReentry.wasAnnounced(found.method)) {
      return operands;
    }
    try {
      return found.call(global, receiver, (Object[]) operands[3], operands);
    } catch (Throwable thrown) {
      throw Unchecked.<RuntimeException>original(thrown);
    }
  }

  private static @Nullable InterceptedMethod find(Class<?> actual, Class<?> declaring, String id) {
    for (InterceptedMethod candidate : OF_CLASS.get(actual).getOrDefault(id, List.of())) {
      if (candidate.method.getDeclaringClass() == declaring) {
        return candidate;
      }
    }
    return null;
  }

  /** Of an object, or the static ones of a class. */
  static List<BoundMethod> methodsOf(Engine engine, Object object) {
    Class<?> type = object instanceof Class<?> given ? given : object.getClass();
    List<BoundMethod> methods = new ArrayList<>();
    for (List<InterceptedMethod> sameId : OF_CLASS.get(type).values()) {
      for (InterceptedMethod method : sameId) {
        if (method.isStatic() ? method.method.getDeclaringClass() == type : type != object) {
          methods.add(method.boundTo(engine, object));
        }
      }
    }
    return methods;
  }
}
