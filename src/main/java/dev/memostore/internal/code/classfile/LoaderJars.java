package dev.memostore.internal.code.classfile;

import java.io.File;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.VarHandle;
import java.lang.reflect.Constructor;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/**
 * Compares a jar with the one that a class loader has open. A jar that arrives after the JVM has
 * started, as a Spark job's does, is newer than the JVM whether or not it is the code that runs.
 *
 * <p>No public method hands out a loader's open jars, so this reads three private fields of the
 * JDK. Where that fails, no jar is vouched for.
 */
final class LoaderJars {
  private static final int TRUSTED = -1;

  private LoaderJars() {}

  /**
   * Whether the loader or a parent has opened {@code path}, and found there what {@code jar} holds.
   */
  static boolean openedAs(Jar jar, Path path, @Nullable ClassLoader loader) {
    try {
      List<JarFile> opened = openJarsOf(loader);
      opened.removeIf(file -> !new File(file.getName()).equals(path.toFile()));
      for (JarFile file : opened) {
        if (!Arrays.equals(new Jar(file).hash(""), jar.hash(""))) {
          return false;
        }
      }
      return !opened.isEmpty();
    } catch (ReflectiveOperationException | RuntimeException otherJdkOrClosedLoader) {
      return false;
    }
  }

  private static List<JarFile> openJarsOf(@Nullable ClassLoader loader)
      throws ReflectiveOperationException {
    Lookup lookup = trustedLookup();
    Class<?> classPath = Class.forName("jdk.internal.loader.URLClassPath");
    Class<?> jarLoader = Class.forName(classPath.getName() + "$JarLoader");
    VarHandle pathOf = lookup.findVarHandle(URLClassLoader.class, "ucp", classPath);
    VarHandle entriesOf = lookup.findVarHandle(classPath, "loaders", ArrayList.class);
    VarHandle jarOf = lookup.findVarHandle(jarLoader, "jar", JarFile.class);
    List<JarFile> jars = new ArrayList<>();
    for (ClassLoader next = loader; next != null; next = next.getParent()) {
      if (next instanceof URLClassLoader) {
        Object path = pathOf.get(next);
        synchronized (path) { // as the JDK does when it opens another entry
          for (Object entry : (List<?>) entriesOf.get(path)) {
            if (jarLoader.isInstance(entry) && jarOf.get(entry) instanceof JarFile jar) {
              jars.add(jar);
            }
          }
        }
      }
    }
    return jars;
  }

  /** Through the factory for serialization libraries, which needs no flag and causes no warning. */
  private static Lookup trustedLookup() throws ReflectiveOperationException {
    Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
    Constructor<?> accessible =
        (Constructor<?>)
            factory
                .getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                .invoke(
                    factory.getMethod("getReflectionFactory").invoke(null),
                    Lookup.class,
                    Lookup.class.getDeclaredConstructor(Class.class, Class.class, int.class));
    return (Lookup) accessible.newInstance(Object.class, null, TRUSTED);
  }
}
