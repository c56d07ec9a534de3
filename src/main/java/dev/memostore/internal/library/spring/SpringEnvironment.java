package dev.memostore.internal.library.spring;

import dev.memostore.internal.library.Library.Client;
import dev.memostore.internal.library.Library.StandIn;
import dev.memostore.internal.library.Reflection;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An {@code Environment} counts by its profiles and by what the application's configuration sets.
 * The JVM's properties and the process's variables differ from run to run, so they count where they
 * override one of those, and otherwise in the record of a function that asks for them.
 */
final class SpringEnvironment {
  /** The sources that describe the process. The last only repeats all others. */
  private static final Set<String> OF_THE_PROCESS =
      Set.of(
          "applicationInfo",
          "server.ports",
          "springCloudClientHostInfo",
          "systemEnvironment",
          "systemProperties",
          "configurationProperties");

  private static final Pattern NO_INPUT = Pattern.compile("(logging|memostore)\\..*");

  private SpringEnvironment() {}

  static StandIn standInFor(Object environment) throws ReflectiveOperationException {
    SortedMap<String, @Nullable Object> values = new TreeMap<>();
    List<Object> parts =
        new ArrayList<>(List.of(Reflection.get(environment, "getActiveProfiles"), values));
    for (Object source : (Iterable<?>) Reflection.get(environment, "getPropertySources")) {
      String sourceName = (String) Reflection.get(source, "getName");
      if (OF_THE_PROCESS.contains(sourceName)) {
        continue;
      }
      if (Hierarchy.isA(
          source.getClass(), "org.springframework.core.env.EnumerablePropertySource")) {
        for (String name : (String[]) Reflection.get(source, "getPropertyNames")) {
          if (!NO_INPUT.matcher(name).matches() && !values.containsKey(name)) {
            values.put(name, valueOf(name, environment, source));
          }
        }
      } else if (!SpringObjects.isSprings(source.getClass())) {
        parts.add(new Client(source.getClass().getName(), null, sourceName, false));
      }
    }
    return new StandIn(parts, List.of());
  }

  private static @Nullable Object valueOf(String name, Object environment, Object source)
      throws ReflectiveOperationException {
    String written = String.valueOf(Reflection.call(source, "getProperty", name));
    try {
      // Boot draws a random value anew for each look-up.
      return written.contains("${random.")
          ? written
          : Reflection.call(environment, "getProperty", name);
    } catch (InvocationTargetException unresolvedPlaceholder) {
      return written;
    }
  }
}
