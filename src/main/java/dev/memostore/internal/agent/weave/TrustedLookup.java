package dev.memostore.internal.agent.weave;

import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;

/**
 * Gets the lookup that may access any class. The JDK is opened only to a class loader that is made
 * for this, since opening it to the class path would change what the program's reflection can do.
 */
public final class TrustedLookup {
  private TrustedLookup() {}

  /** Runs in that loader. */
  public static final class Reader implements Callable<Object> {
    @Override
    public Object call() throws ReflectiveOperationException {
      Field field = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
      field.setAccessible(true);
      return field.get(null);
    }
  }

  private static final class OwnLoader extends ClassLoader {
    OwnLoader() {
      super(null);
    }

    Class<?> define(byte[] classFile) {
      return defineClass(null, classFile, 0, classFile.length);
    }
  }

  public static MethodHandles.Lookup obtain(Instrumentation instrumentation) throws Exception {
    Class<?> reader = new OwnLoader().define(classFile("TrustedLookup$Reader"));
    instrumentation.redefineModule(
        Object.class.getModule(),
        Set.of(),
        Map.of(),
        Map.of("java.lang.invoke", Set.of(reader.getModule())),
        Set.of(),
        Map.of());
    return (MethodHandles.Lookup) ((Callable<?>) reader.getConstructor().newInstance()).call();
  }

  /** Of a class in this package. */
  static byte[] classFile(String name) throws IOException {
    try (InputStream in = TrustedLookup.class.getResourceAsStream(name + ".class")) {
      return Objects.requireNonNull(in, name).readAllBytes();
    }
  }
}
