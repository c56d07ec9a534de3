package dev.memostore.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.LogCapture;
import java.util.logging.Level;
import org.junit.jupiter.api.Test;

class LogTest {
  @Test
  void aLineNamesTheLibraryAsItsSourceAndKeepsItsLevel() {
    try (LogCapture log = new LogCapture()) {
      Log.warn("full {0}");
      Log.info("waiting");
      Log.debug("hit");

      assertThat(log.formatted())
          .filteredOn(text -> text.contains("full"))
          .singleElement()
          .asString()
          .containsPattern(" dev\\.memostore\\R.*: full \\{0}");
      assertThat(log.warnings()).contains("full {0}");
      assertThat(log.at(Level.INFO)).contains("waiting");
      assertThat(log.at(Level.FINE)).contains("hit");
    }
  }
}
