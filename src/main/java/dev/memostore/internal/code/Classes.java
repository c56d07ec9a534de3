package dev.memostore.internal.code;

import java.io.Serializable;
import java.net.URL;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Questions about loaded classes that need no bytecode. */
final class Classes {
  /** "dev.memostore", or wherever a fat jar has moved it. */
  static final String LIBRARY = Classes.class.getPackageName().replace(".internal.code", "");

  private static final ClassValue<Boolean> COUNTS =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          Class<?> element = element(type);
          return !isJdk(element) && !isLibrary(element);
        }
      };

  private Classes() {}

  static boolean counts(Class<?> type) {
    return type.getClassLoader() != null && COUNTS.get(type);
  }

  static Class<?> element(Class<?> type) {
    Class<?> element = type;
    while (element.isArray()) {
      element = element.getComponentType();
    }
    return element;
  }

  static boolean isLambda(Class<?> type) {
    return type.isSynthetic() && type.isHidden() && type.getName().contains("$$Lambda");
  }

  /**
   * The types whose code an instance of {@code type} brings along. A serializable lambda's own code
   * is an entry point, and this library's subclasses add none.
   */
  static List<Class<?>> standIns(Class<?> type) {
    if (isLambda(type) && Serializable.class.isAssignableFrom(type)) {
      List<Class<?>> interfaces = new ArrayList<>();
      for (Class<?> implemented : type.getInterfaces()) {
        if (counts(implemented)) {
          interfaces.add(implemented);
        }
      }
      return interfaces;
    }
    boolean generated = type.isSynthetic() && type.getName().endsWith("$Memoized");
    return List.of(generated ? type.getSuperclass() : type);
  }

  /** Loads without initializing; null if absent, as an optional dependency may be. */
  static @Nullable Class<?> load(String internalName, @Nullable ClassLoader loader) {
    try {
      return Class.forName(internalName.replace('/', '.'), false, loader);
    } catch (ClassNotFoundException | LinkageError | SecurityException absent) {
      return null;
    }
  }

  /** The type itself, its superclasses from the nearest on, and then all of their interfaces. */
  static List<Class<?>> supertypes(Class<?> type) {
    List<Class<?>> all = new ArrayList<>();
    for (Class<?> c = type; c != null; c = c.getSuperclass()) {
      all.add(c);
    }
    for (int i = 0; i < all.size(); i++) {
      for (Class<?> implemented : all.get(i).getInterfaces()) {
        if (!all.contains(implemented)) {
          all.add(implemented);
        }
      }
    }
    return all;
  }

  /** Whether {@code other} stays loaded for as long as {@code type} does. */
  static boolean keepsAlive(Class<?> type, Class<?> other) {
    ClassLoader wanted = other.getClassLoader();
    for (ClassLoader loader = type.getClassLoader(); loader != null; loader = loader.getParent()) {
      if (loader.equals(wanted)) {
        return true;
      }
    }
    return wanted == null;
  }

  static @Nullable URL location(Class<?> type) {
    CodeSource source = type.getProtectionDomain().getCodeSource();
    return source == null ? null : source.getLocation();
  }

  private static boolean isJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    if (loader == null || loader.equals(ClassLoader.getPlatformClassLoader())) {
      return true;
    }
    // The application's loader defines the JDK's tools. Modules of proxies are in no layer.
    Module module = type.getModule();
    return module.isNamed() && module.getLayer() != null && module.getName().startsWith("jdk.");
  }

  private static boolean isLibrary(Class<?> type) {
    String name = type.getPackageName();
    if (!name.startsWith(LIBRARY)) {
      return false;
    }
    String rest = name.substring(LIBRARY.length());
    return (rest.isEmpty()
            || rest.startsWith(".internal.")
            || rest.equals(".cli")
            || rest.equals(".micrometer")
            || rest.equals(".spring"))
        && String.valueOf(location(type)).equals(String.valueOf(location(Classes.class)));
  }
}
