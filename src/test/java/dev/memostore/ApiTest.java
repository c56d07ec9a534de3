package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * Compares the public API with the list of what has been released. A line may be added to that
 * list, and is then supported for good; none may go.
 */
class ApiTest {
  private static final Set<String> PACKAGES =
      Set.of("dev.memostore", "dev.memostore.micrometer", "dev.memostore.spring");

  @Test
  void theApiIsAsReleased() throws IOException {
    List<String> lines = new ArrayList<>();
    for (JavaClass type :
        new ClassFileImporter()
            .importUrl(MemoStore.class.getProtectionDomain().getCodeSource().getLocation())) {
      if (PACKAGES.contains(type.getPackageName())
          && Modifier.isPublic(type.reflect().getModifiers())) {
        describe(type.reflect(), lines);
      }
    }
    List<String> api = lines.stream().map(ApiTest::shortened).sorted().toList();
    assertThat(api).noneMatch(line -> line.contains("internal."));
    assertThat(api)
        .containsExactlyInAnyOrderElementsOf(
            Files.readAllLines(Path.of("src/test/resources/api.txt")));
  }

  private static void describe(Class<?> type, List<String> lines) {
    String name = type.getName() + ": ";
    lines.add(name + type.toGenericString());
    for (Type implemented : type.getGenericInterfaces()) {
      lines.add(name + "is a " + implemented.getTypeName());
    }
    for (Constructor<?> constructor : type.getConstructors()) {
      lines.add(name + constructor.toGenericString());
    }
    for (Field field : type.getFields()) {
      lines.add(name + field.getName());
    }
    for (Method method : type.getDeclaredMethods()) {
      if (Modifier.isPublic(method.getModifiers()) && !method.isSynthetic()) {
        Object usual = method.getDefaultValue();
        lines.add(
            name
                + method.toGenericString().replace(type.getName() + ".", "")
                + (usual == null ? "" : " default [" + usual + "]"));
      }
    }
  }

  private static String shortened(String line) {
    return line.replaceAll("java(\\.[a-z]+)+\\.|dev\\.memostore\\.|public |abstract ", "");
  }
}
