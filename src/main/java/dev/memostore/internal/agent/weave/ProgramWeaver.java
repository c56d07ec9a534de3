package dev.memostore.internal.agent.weave;

import java.nio.charset.StandardCharsets;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Weaves the classes of the program and its libraries. */
final class ProgramWeaver {
  /** Loggers, and what the store is built on. They keep nothing that a result rests on. */
  private static final String[] PASSED_OVER = {
    "org/slf4j/",
    "ch/qos/logback/",
    "org/apache/logging/",
    "org/apache/log4j/",
    "org/apache/commons/logging/",
    "dev/memostore/internal/bundled/",
    // In parts, or relocation would rewrite them.
    String.join("/", "com", "esotericsoftware", ""),
    String.join("/", "com", "github", "benmanes", ""),
    String.join("/", "net", "bytebuddy", ""),
    "org/jacoco/",
    "org/mockito/",
    "org/springframework/boot/loader/",
    "kotlin/",
    "jdk/",
    "sun/",
    "com/sun/"
  };

  /** Through these, the loggers are set up and write. */
  private static final Set<String> LOGGING =
      Set.of(
          "org/slf4j/LoggerFactory",
          "ch/qos/logback/core/spi/AppenderAttachableImpl",
          "org/apache/logging/log4j/LogManager",
          "org/apache/logging/log4j/core/config/AppenderControl",
          "org/apache/log4j/LogManager",
          "org/apache/log4j/helpers/AppenderAttachableImpl",
          "org/apache/commons/logging/LogFactory");

  /** The start of the package of the first class that the program loads, such as "com/acme/". */
  private static volatile @Nullable String organization;

  private ProgramWeaver() {}

  /** Null if there is nothing to weave. */
  static byte @Nullable [] weave(String name, byte[] classFile, @Nullable ProtectionDomain domain) {
    ClassSurvey.Kind kind = kindOf(name, domain);
    if (kind == null) {
      return null;
    }
    // Far quicker than parsing annotations.
    boolean mayBeAnnotated =
        new String(classFile, StandardCharsets.ISO_8859_1)
            .contains(kind == ClassSurvey.Kind.STORE ? "/Unobserved;" : "/Memoize;");
    if (kind == ClassSurvey.Kind.STORE && !mayBeAnnotated) {
      return null;
    }
    ClassReader reader = new ClassReader(classFile);
    ClassSurvey survey = new ClassSurvey(reader, kind, mayBeAnnotated);
    // In two passes, because only the first can do with expanded frames.
    byte[] woven = survey.initializers.isEmpty() ? null : pass(reader, survey, true);
    if (!survey.memoized.isEmpty() || !survey.hooks.isEmpty()) {
      woven = pass(woven == null ? reader : new ClassReader(woven), survey, false);
    }
    return woven;
  }

  private static ClassSurvey.@Nullable Kind kindOf(String name, @Nullable ProtectionDomain domain) {
    if (LOGGING.contains(name)) {
      return ClassSurvey.Kind.LOGGING;
    }
    for (String prefix : PASSED_OVER) {
      if (name.startsWith(prefix)) {
        return null;
      }
    }
    // By the end of the name, since a fat jar may have moved the library.
    if (name.contains("memostore/internal/")
        || name.contains("memostore/spring/")
        || name.endsWith("memostore/MemoStore")
        || name.contains("memostore/MemoStore$")) {
      return ClassSurvey.Kind.STORE;
    }
    CodeSource source = domain == null ? null : domain.getCodeSource();
    boolean isLoose =
        source != null
            && source.getLocation() != null
            && source.getLocation().getProtocol().equals("file")
            && source.getLocation().getPath().endsWith("/");
    String own = organizationOf(name);
    if (organization == null) {
      organization = own;
    }
    return isLoose || own.equals(organization)
        ? ClassSurvey.Kind.APPLICATION
        : ClassSurvey.Kind.LIBRARY;
  }

  private static String organizationOf(String name) {
    int first = name.indexOf('/');
    int second = name.indexOf('/', first + 1);
    return name.substring(0, (second > 0 && first <= 3 ? second : first) + 1);
  }

  private static byte[] pass(ClassReader reader, ClassSurvey survey, boolean isForInitializers) {
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access,
              String name,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            MethodVisitor out = super.visitMethod(access, name, descriptor, signature, exceptions);
            WovenMethod method =
                new WovenMethod(reader.getClassName(), access, name, descriptor, survey.hasFrames);
            String id = name + descriptor;
            if (isForInitializers) {
              InitializerScan scan = survey.initializers.get(id);
              return scan == null ? out : new InitializerWeaver(out, method, scan);
            }
            HookSite site = survey.hooks.get(id);
            out = site == null ? out : new HookWeaver(out, method, site, new HashSet<>());
            return survey.memoized.contains(id) ? new MemoizeWeaver(out, method) : out;
          }
        },
        isForInitializers ? ClassReader.EXPAND_FRAMES : 0);
    return writer.toByteArray();
  }
}
