package dev.memostore.internal.decorate;

import dev.memostore.Memoize;
import dev.memostore.internal.agent.AgentLink;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The methods of a class and all its supertypes, and which of them are one method. */
final class MethodDeclarations {
  private final List<Method> all = new ArrayList<>();
  private final Map<Type, Type> typeArguments = new HashMap<>();

  MethodDeclarations(Class<?> type) {
    // Classes from the nearest up, then interfaces: the order in which declarations take effect.
    List<Class<?>> types = new ArrayList<>();
    for (Class<?> next = type; next != null && next != Object.class; next = next.getSuperclass()) {
      types.add(next);
      bind(next.getGenericSuperclass());
    }
    for (int i = 0; i < types.size(); i++) {
      for (Type implemented : types.get(i).getGenericInterfaces()) {
        bind(implemented);
        types.add(erase(implemented));
      }
    }
    // An interface that is reached twice keeps its last place, behind all that extend it.
    for (int i = 0; i < types.size(); i++) {
      Class<?> declaring = types.get(i);
      if (types.lastIndexOf(declaring) != i) {
        continue;
      }
      Method[] declared = declaring.getDeclaredMethods();
      Arrays.sort(declared, Comparator.comparing(Method::getName));
      for (Method method : declared) {
        if (!method.isSynthetic()) {
          all.add(method);
        }
      }
    }
  }

  private void bind(@Nullable Type supertype) {
    if (supertype instanceof ParameterizedType parameterized) {
      Type[] variables = ((Class<?>) parameterized.getRawType()).getTypeParameters();
      for (int i = 0; i < variables.length; i++) {
        typeArguments.putIfAbsent(variables[i], erase(parameterized.getActualTypeArguments()[i]));
      }
    }
  }

  /** Erases a type as the class sees it: {@code T} of a {@code Repo<String>} is a string. */
  Class<?> erase(Type type) {
    if (type instanceof ParameterizedType parameterized) {
      return (Class<?>) parameterized.getRawType();
    }
    if (type instanceof GenericArrayType array) {
      return erase(array.getGenericComponentType()).arrayType();
    }
    if (type instanceof TypeVariable<?> variable) {
      return erase(typeArguments.getOrDefault(variable, variable.getBounds()[0]));
    }
    return type instanceof Class<?> plain ? plain : Object.class;
  }

  List<Class<?>> parametersOf(Method method) {
    List<Class<?>> parameters = new ArrayList<>();
    for (Type parameter : method.getGenericParameterTypes()) {
      parameters.add(erase(parameter));
    }
    return parameters;
  }

  /**
   * Each method that has {@code @Memoize} somewhere, as its declarations, the nearest first. The
   * agent takes care of those that are static or private.
   */
  List<List<Method>> toDecorate() {
    return memoized(
        method ->
            method.isAnnotationPresent(Memoize.class)
                && (isVirtual(method) || !AgentLink.isPresent()));
  }

  /** Each method that has a marked declaration, as its declarations, the nearest first. */
  List<List<Method>> memoized(Predicate<Method> isMarked) {
    Set<List<Method>> found = new LinkedHashSet<>();
    for (Method method : all) {
      if (isMarked.test(method)) {
        found.add(isVirtual(method) ? declarationsOf(method) : List.of(method));
      }
    }
    return List.copyOf(found);
  }

  private List<Method> declarationsOf(Method method) {
    List<Method> same = new ArrayList<>();
    for (Method other : named(method.getName())) {
      if (isVirtual(other)
          && (parametersOf(other).equals(parametersOf(method))
              || Arrays.equals(other.getParameterTypes(), method.getParameterTypes()))) {
        same.add(other);
      }
    }
    return same;
  }

  List<Method> named(String name) {
    List<Method> named = new ArrayList<>(all);
    named.removeIf(method -> !method.getName().equals(name));
    return named;
  }

  private static boolean isVirtual(Method method) {
    return !Modifier.isStatic(method.getModifiers()) && !Modifier.isPrivate(method.getModifiers());
  }
}
