package dev.memostore.internal.code.classfile;

import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.reflect.PlainLambdas;
import java.io.Serializable;
import java.net.URL;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Questions about loaded classes that need no bytecode. */
public final class LoadedClasses {
  /** "dev.memostore", or wherever a fat jar has moved it. */
  public static final String LIBRARY =
      LoadedClasses.class.getPackageName().replace(".internal.code.classfile", "");

  /** How the descriptors of this library's classes start. */
  public static final String DESCRIPTORS = "L" + LIBRARY.replace('.', '/') + "/";

  private static final ClassValue<Boolean> COUNTS =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          Class<?> element = element(type);
          return !Jdk.owns(element) && !isLibrary(element);
        }
      };

  private LoadedClasses() {}

  public static boolean counts(Class<?> type) {
    return type.getClassLoader() != null && COUNTS.get(type);
  }

  /** Whether the descriptor is of a class in the package of this library's API. */
  public static boolean isOfApi(String descriptor) {
    return descriptor.startsWith(DESCRIPTORS) && descriptor.indexOf('/', DESCRIPTORS.length()) < 0;
  }

  public static Class<?> element(Class<?> type) {
    Class<?> element = type;
    while (element.isArray()) {
      element = element.getComponentType();
    }
    return element;
  }

  public static boolean isLambda(Class<?> type) {
    return type.isSynthetic() && type.isHidden() && type.getName().contains("$$Lambda");
  }

  /**
   * The types whose code an instance of {@code type} brings along. A serializable lambda's own code
   * is an entry point, and this library's subclasses add none.
   */
  public static List<Class<?>> standIns(Class<?> type) {
    if (isLambda(type)
        && (Serializable.class.isAssignableFrom(type) || PlainLambdas.isKnown(type))) {
      List<Class<?>> interfaces = new ArrayList<>();
      for (Class<?> implemented : type.getInterfaces()) {
        if (counts(implemented)) {
          interfaces.add(implemented);
        }
      }
      return interfaces;
    }
    return List.of(Hierarchy.written(type));
  }

  /** Loads without initializing; null if absent, as an optional dependency may be. */
  public static @Nullable Class<?> load(String internalName, @Nullable ClassLoader loader) {
    try {
      return Class.forName(internalName.replace('/', '.'), false, loader);
    } catch (ClassNotFoundException | LinkageError | SecurityException absent) {
      return null;
    }
  }

  /** Whether {@code other} stays loaded for as long as {@code type} does. */
  public static boolean keepsAlive(Class<?> type, Class<?> other) {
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
        && String.valueOf(location(type)).equals(String.valueOf(location(LoadedClasses.class)));
  }
}
