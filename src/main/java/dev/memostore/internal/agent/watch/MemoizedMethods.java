package dev.memostore.internal.agent.watch;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Which methods to memoize: those with {@code @Memoize} or named in the options, and their
 * overrides.
 */
public final class MemoizedMethods {
  private static final String OPTION = "memoize=";

  /** A method that the options name, with all its overloads. */
  private static final class Name {
    final String text;
    final String type;
    final String method;
    volatile boolean classWasSeen;

    Name(String text, int colons) {
      this.text = text;
      type = text.substring(0, colons).replace('$', '.');
      method = text.substring(colons + 2);
    }
  }

  private static final List<Name> NAMES = new CopyOnWriteArrayList<>();

  /** By internal class name, as "name/number of parameters": an override may narrow their types. */
  private static final Map<String, Set<String>> OVERRIDABLE = new ConcurrentHashMap<>();

  private MemoizedMethods() {}

  /** Reads {@code memoize=a.B::c,a.B::d}. */
  public static void name(@Nullable String options) {
    if (options == null || options.isEmpty()) {
      return;
    }
    boolean isFirst = NAMES.isEmpty();
    for (String part : options.replace(';', ',').split(",", -1)) {
      String text =
          part.startsWith(OPTION) ? part.substring(OPTION.length()).strip() : part.strip();
      int colons = text.indexOf("::");
      if (!options.startsWith(OPTION) || colons <= 0 || colons + 2 == text.length()) {
        AgentStatus.warn(
            "\""
                + part
                + "\" is not understood. Write -javaagent:memostore-agent.jar=memoize=com.acme.Job::load,com.acme.Job::rank");
      } else {
        NAMES.add(new Name(text, colons));
      }
    }
    if (isFirst && !NAMES.isEmpty()) {
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread("memostore-names") {
                @Override
                public void run() {
                  reportClassesNeverLoaded();
                }
              });
    }
  }

  private static void reportClassesNeverLoaded() {
    for (Name name : NAMES) {
      if (!name.classWasSeen) {
        AgentStatus.warn(
            OPTION
                + name.text
                + " matched nothing: the program loaded no such class. Give its full name, with the package.");
      }
    }
  }

  /** The methods of a class that the options name. */
  public static Set<String> namedIn(String className) {
    if (NAMES.isEmpty()) {
      return Set.of();
    }
    Set<String> methods = new HashSet<>();
    for (Name name : NAMES) {
      if (isOf(name, className)) {
        methods.add(name.method);
      }
    }
    return methods;
  }

  /** Reports the names in a class that are none of the methods that it declares. */
  public static void checkNames(String className, Set<String> declared) {
    for (Name name : NAMES) {
      if (isOf(name, className) && !name.classWasSeen) {
        name.classWasSeen = true;
        if (!declared.contains(name.method)) {
          AgentStatus.warn(
              OPTION
                  + name.text
                  + " matches nothing. That class declares: "
                  + String.join(", ", declared)
                  + ".");
        }
      }
    }
  }

  private static boolean isOf(Name name, String className) {
    return name.type.length() == className.length()
        && name.type.equals(className.replace('/', '.').replace('$', '.'));
  }

  /** What a class inherits from these supertypes, which have been loaded before it. */
  public static Set<String> inheritedFrom(@Nullable String superclass, String[] interfaces) {
    Set<String> methods = new HashSet<>();
    if (!OVERRIDABLE.isEmpty() && superclass != null) {
      methods.addAll(OVERRIDABLE.getOrDefault(superclass, Set.of()));
      for (String implemented : interfaces) {
        methods.addAll(OVERRIDABLE.getOrDefault(implemented, Set.of()));
      }
    }
    return methods;
  }

  public static void passOn(String className, Set<String> overridable) {
    if (!overridable.isEmpty()) {
      OVERRIDABLE.put(className, overridable);
    }
  }
}
