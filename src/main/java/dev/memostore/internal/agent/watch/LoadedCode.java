package dev.memostore.internal.agent.watch;

import java.lang.ref.WeakReference;
import java.net.URL;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** Which code each class was defined from, which the JVM does not tell afterwards. */
final class LoadedCode {
  /** A directory's class files are kept. A jar's stay readable through the loader's open file. */
  private static final class Origin {
    final Map<String, byte[]> classFiles = new ConcurrentHashMap<>();
    final boolean isDirectory;
    volatile @Nullable WeakReference<JarFile> jar;

    Origin(URL location) {
      isDirectory = location.getProtocol().equals("file") && location.getPath().endsWith("/");
    }
  }

  private static final WeakIdentityMap<Origin> ORIGINS = new WeakIdentityMap<>();

  /** Not a weak map, because the description refers to the lambda's loader. */
  private static final ClassValue<@Nullable Object[][]> LAMBDAS =
      new ClassValue<>() {
        @Override
        protected @Nullable Object[][] computeValue(Class<?> type) {
          return new Object[1][];
        }
      };

  private LoadedCode() {}

  static void define(
      String name,
      byte[] classFile,
      @Nullable ProtectionDomain domain,
      @Nullable JarFile lastRead) {
    CodeSource source = domain == null ? null : domain.getCodeSource();
    URL location = source == null ? null : source.getLocation();
    if (domain == null || location == null) {
      return;
    }
    Origin origin = ORIGINS.get(domain);
    origin = origin != null ? origin : ORIGINS.putIfAbsent(domain, new Origin(location));
    if (origin.isDirectory) {
      origin.classFiles.putIfAbsent(name, classFile);
    } else if (origin.jar == null && lastRead != null && lastRead.getClass() == JarFile.class) {
      origin.jar = new WeakReference<>(lastRead);
    }
  }

  static byte @Nullable [] bytesOf(Class<?> type) {
    Origin origin = ORIGINS.get(type.getProtectionDomain());
    byte[] classFile = origin == null ? null : origin.classFiles.get(type.getName());
    return classFile == null ? null : classFile.clone();
  }

  static @Nullable JarFile jarOf(Class<?> type) {
    Origin origin = ORIGINS.get(type.getProtectionDomain());
    WeakReference<JarFile> jar = origin == null ? null : origin.jar;
    return jar == null ? null : jar.get();
  }

  static void defineLambda(Class<?> lambdaClass, @Nullable Object[] description) {
    LAMBDAS.get(lambdaClass)[0] = description;
  }

  static @Nullable Object lambdaOrigin(Class<?> lambdaClass) {
    return LAMBDAS.get(lambdaClass)[0];
  }
}
