package dev.memostore.spring;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.reflect.Jdk;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.security.CodeSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The code that computed an entry, as text that any reader can check, whichever method it is. Its
 * words are the fingerprint in hex, the bean's class, the method's name, its descriptor, and the
 * classes of the objects that the bean was wired with.
 */
final class CodeStamps {
  private static final int MOST_OBJECTS = 10_000;

  /**
   * Marks the fingerprint of code that may not be what is on disk, so that it dies with the JVM.
   */
  private static final String THIS_JVM = UUID.randomUUID().toString();

  private final @Nullable ClassLoader loader;
  private final Map<String, Boolean> isCurrent = new ConcurrentHashMap<>();

  CodeStamps(@Nullable ClassLoader loader) {
    this.loader = loader;
  }

  static String of(Object bean, Method method) {
    Class<?> type = ClassUtils.getUserClass(unproxied(bean));
    return of(
        type, ClassUtils.getMostSpecificMethod(method, type), wiredClasses(unproxied(bean), type));
  }

  private static String of(Class<?> type, Method method, List<Class<?>> wired) {
    ReachableCode reach = Code.ofMethod(method, type).reach();
    StringBuilder words = new StringBuilder(" " + type.getName() + " " + method.getName() + " ");
    words.append(
        MethodType.methodType(void.class, method.getParameterTypes()).toMethodDescriptorString());
    for (Class<?> other : wired) {
      reach = reach.with(other);
      words.append(' ').append(other.getName());
    }
    return Key.of(reach.digest()) + (reach.untracked() == null ? "" : THIS_JVM) + words;
  }

  /** A call through an interface reaches whatever was injected, which only the objects can tell. */
  private static List<Class<?>> wiredClasses(Object bean, Class<?> beanClass) {
    Set<Class<?>> classes = new TreeSet<>(Comparator.comparing(Class::getName));
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Object> waiting = new ArrayDeque<>(List.of(bean));
    while (!waiting.isEmpty() && seen.size() < MOST_OBJECTS) {
      Object next = unproxied(waiting.poll());
      if (!seen.add(next)) {
        continue;
      }
      Class<?> type = ClassUtils.getUserClass(next);
      if (ReachableCode.counts(type)
          && !type.isArray()
          && !type.isHidden()
          && !Proxy.isProxyClass(type)) {
        classes.add(type);
      }
      neighboursOf(next, type, beanClass)
          .filter(Objects::nonNull)
          .limit(MOST_OBJECTS)
          .forEach(waiting::add);
    }
    return List.copyOf(classes);
  }

  /** Only the application's own objects are opened. A library's jar counts whole anyway. */
  private static Stream<?> neighboursOf(Object object, Class<?> type, Class<?> beanClass) {
    if (Jdk.owns(type) && (object instanceof Collection || object instanceof Map)) {
      try {
        return Arrays.stream(
            (object instanceof Map<?, ?> map ? map.values() : (Collection<?>) object).toArray());
      } catch (RuntimeException changingData) {
        return Stream.empty();
      }
    }
    if (object instanceof Optional<?> optional) {
      return optional.stream();
    }
    if (object instanceof Object[] array) {
      return Arrays.stream(array);
    }
    Stream.Builder<@Nullable Object> values = Stream.builder();
    if (isOwn(type, beanClass)) {
      ReflectionUtils.doWithFields(
          type,
          field -> values.add(field.get(object)),
          field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible());
    }
    return values.build();
  }

  private static boolean isOwn(Class<?> type, Class<?> beanClass) {
    CodeSource source = type.getProtectionDomain().getCodeSource();
    return source != null
        && ReachableCode.counts(type)
        && (source.equals(beanClass.getProtectionDomain().getCodeSource())
            || String.valueOf(source.getLocation()).matches("file:.*/"));
  }

  private static Object unproxied(Object object) {
    Object target = AopProxyUtils.getSingletonTarget(object);
    return target == null ? object : unproxied(target);
  }

  /**
   * The method whose code has changed since an entry was stamped; null if none has.
   *
   * @param readers the stamp of the method that reads; empty if unknown
   */
  @Nullable String changed(String entrys, String readers) {
    if (entrys.isEmpty() || entrys.equals(readers)) {
      return null;
    }
    List<String> words = List.of(entrys.split(" ", -1));
    boolean isReadersOwn =
        !readers.isEmpty()
            && List.of(readers.split(" ", -1)).subList(1, 4).equals(words.subList(1, 4));
    return !isReadersOwn && isCurrent.computeIfAbsent(entrys, stamp -> stamp.equals(restamp(words)))
        ? null
        : words.get(1) + "." + words.get(2);
  }

  /** Empty if the method or one of the classes is gone. */
  private String restamp(List<String> words) {
    try {
      Class<?> type = Class.forName(words.get(1), false, loader);
      Class<?>[] parameters =
          MethodType.fromMethodDescriptorString(words.get(3), loader).parameterArray();
      Method method = ReflectionUtils.findMethod(type, words.get(2), parameters);
      List<Class<?>> wired = new ArrayList<>();
      for (String name : words.subList(4, words.size())) {
        wired.add(Class.forName(name, false, loader));
      }
      return method == null ? "" : of(type, method, wired);
    } catch (ClassNotFoundException | TypeNotPresentException | LinkageError gone) {
      return "";
    }
  }
}
