package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class Scala2IT extends ScalaContract {
  Scala2IT() {
    super("2.13");
  }

  @Override
  List<String> groupsForFatJar() {
    return List.of("settings", "dialect");
  }

  /** The first release refused what reaches the collections. */
  @Test
  void whatTheFirstReleaseStoredForAFatJarStillHits() throws IOException {
    String fat = built.resolve("fat.jar").toString();
    assertThat(computedBy(firstRelease().classPath() + File.pathSeparator + fat, "fat")).hasSize(5);
    assertThat(computedBy(fat, "fat")).containsExactly("collection");
  }
}
