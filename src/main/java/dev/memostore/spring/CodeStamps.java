package dev.memostore.spring;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.code.ReflectedClass;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.text.Log;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.BridgeMethodResolver;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The code and settings that computed an entry, as text that any reader can check, whichever method
 * it is. A stamp's words are the fingerprint in hex, the bean's class, the method's name, its
 * descriptor, and the classes of the objects that the bean was wired with. If the method reads
 * settings, a plus and their digest end the first word. An entry that may come from any of several
 * methods has a line for each. All this is a stored format.
 */
final class CodeStamps {
  /**
   * Marks the fingerprint of code that may not be what is on disk, so that it dies with the JVM.
   */
  private static final String THIS_JVM = UUID.randomUUID().toString();

  /**
   * What a method's results rest on.
   *
   * @param text empty if nothing is known
   * @param untracked what the method uses that the text does not cover
   * @param assignable the settings that can still be given another value
   */
  record Stamp(String text, List<String> untracked, List<Setting> assignable) {
    static final Stamp UNKNOWN = new Stamp("", List.of(), List.of());
  }

  private final @Nullable ClassLoader loader;
  private final Function<Class<?>, List<Object>> beansOfClass;
  private final Map<String, Boolean> isCurrent = new ConcurrentHashMap<>();

  CodeStamps(@Nullable ClassLoader loader, Function<Class<?>, List<Object>> beansOfClass) {
    this.loader = loader;
    this.beansOfClass = beansOfClass;
  }

  /** The bean may be a proxy, whose aspects then count too. */
  static Stamp of(Object bean, Method method) {
    return of(BeanObjects.classOf(bean), method, wiredClasses(bean), bean);
  }

  private static Stamp of(
      Class<?> type, Method called, List<Class<?>> wired, @Nullable Object bean) {
    Method method = ClassUtils.getMostSpecificMethod(called, type);
    ReachableCode reach = Code.ofMethod(method, type).reach();
    if (!method.getDeclaringClass().isAssignableFrom(type)) {
      // A repository's proxy answers it, from the name and annotations in the interface.
      reach = reach.with(ReflectedClass.of(method.getDeclaringClass()));
    }
    StringBuilder words = new StringBuilder(" " + type.getName() + " " + method.getName() + " ");
    words.append(
        MethodType.methodType(void.class, method.getParameterTypes()).toMethodDescriptorString());
    for (Class<?> other : wired) {
      reach = reach.with(other);
      words.append(' ').append(other.getName());
    }
    if (bean == null) {
      return new Stamp(fingerprintOf(reach) + words, List.of(), List.of());
    }
    BeanSettings settings = BeanSettings.of(bean, reach);
    String digest = settings.digest();
    return new Stamp(
        fingerprintOf(settings.code) + (digest.isEmpty() ? "" : "+" + digest) + words,
        List.copyOf(settings.untracked),
        List.copyOf(settings.assignable));
  }

  private static String fingerprintOf(ReachableCode code) {
    return Key.of(code.digest()) + (code.untracked() == null ? "" : THIS_JVM);
  }

  /** A line that is added to an entry's stamps to end it with this JVM. */
  static String forThisJvm(String stamp) {
    return THIS_JVM + stamp.substring(stamp.indexOf(' '));
  }

  /** A call through an interface reaches whatever was injected, which only the objects can tell. */
  private static List<Class<?>> wiredClasses(Object bean) {
    Set<Class<?>> classes = new TreeSet<>(Comparator.comparing(Class::getName));
    for (Object object : BeanObjects.from(bean)) {
      Class<?> type = ClassUtils.getUserClass(object);
      if (ReachableCode.counts(type)
          && !type.isArray()
          && !type.isHidden()
          && !Proxy.isProxyClass(type)) {
        classes.add(type);
      }
    }
    return List.copyOf(classes);
  }

  /** Joins the stamps of a new entry, which are current as long as this JVM runs. */
  String forEntry(Collection<String> stamps, String cache) {
    for (String stamp : stamps) {
      if (isCurrent.put(stamp, true) == null && stamp.indexOf(THIS_JVM) > 0) {
        Log.warn(
            "What "
                + methodOf(stamp)
                + " puts in the cache "
                + cache
                + " is not reused after a restart, since some of its code was generated or rebuilt in this run. Build before you start, or turn off the cache's trackCode and give it a version.");
      }
    }
    return String.join("\n", stamps);
  }

  /**
   * The method whose code or settings have changed since an entry was stamped; null if none has.
   *
   * @param readers the stamp of the method that reads; empty if unknown
   * @param readersBean its bean, if known
   */
  @Nullable String changed(String entrys, String readers, @Nullable Object readersBean) {
    if (entrys.isEmpty() || entrys.equals(readers)) {
      return null;
    }
    for (String stamp : entrys.split("\n", -1)) {
      if (!stamp.equals(readers)
          && !stamp.startsWith(THIS_JVM)
          && (isOfOneMethod(stamp, readers) || !isCurrent(stamp, readersBean))) {
        return methodOf(stamp) + " or a setting that it reads";
      }
    }
    return null;
  }

  private static List<String> wordsOf(String stamp) {
    return List.of(stamp.split(" ", -1));
  }

  private static String methodOf(String stamp) {
    return String.join(".", wordsOf(stamp).subList(1, 3));
  }

  private static boolean isOfOneMethod(String stamp, String other) {
    return !other.isEmpty() && wordsOf(stamp).subList(1, 4).equals(wordsOf(other).subList(1, 4));
  }

  // Not computeIfAbsent: finding a bean can create it, and it may use this cache as it starts.
  private boolean isCurrent(String stamp, @Nullable Object readersBean) {
    Boolean known = isCurrent.get(stamp);
    if (known == null) {
      known = holdsNow(stamp, readersBean);
      isCurrent.putIfAbsent(stamp, known);
    }
    return known;
  }

  /**
   * Whether some bean would give this stamp. Without a bean, only one without settings can hold.
   */
  private boolean holdsNow(String stamp, @Nullable Object readersBean) {
    List<String> words = wordsOf(stamp);
    try {
      Class<?> type = Class.forName(words.get(1), false, loader);
      Class<?>[] parameters =
          MethodType.fromMethodDescriptorString(words.get(3), loader).parameterArray();
      Method method = methodOf(type, words.get(2), parameters);
      List<Class<?>> wired = new ArrayList<>();
      for (String name : words.subList(4, words.size())) {
        wired.add(Class.forName(name, false, loader));
      }
      List<Object> beans =
          readersBean != null && BeanObjects.classOf(readersBean) == type
              ? List.of(readersBean)
              : beansOfClass.apply(type);
      return method != null
          && (beans.isEmpty()
              ? stamp.equals(of(type, method, wired, null).text())
              : beans.stream()
                  // The method that wrote it may not have known its proxy.
                  .flatMap(bean -> Stream.of(bean, BeanObjects.unproxied(bean)))
                  .anyMatch(bean -> stamp.equals(of(type, method, wired, bean).text())));
    } catch (ClassNotFoundException | TypeNotPresentException | LinkageError gone) {
      return false;
    }
  }

  /** A bridge may differ from the method that was stamped only in its return type. */
  private static @Nullable Method methodOf(Class<?> type, String name, Class<?>[] parameters) {
    Method found = ReflectionUtils.findMethod(type, name, parameters);
    Method bridged = found == null ? null : BridgeMethodResolver.findBridgedMethod(found);
    return bridged != null && Arrays.equals(bridged.getParameterTypes(), parameters)
        ? bridged
        : found;
  }
}
