package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.function.Computation;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;

/** Jobs whose files only the agent can know of: the code computes their names. */
abstract class ObservedFixture extends StoreFixture {
  /** Works on the folder of the test, which it is given in a form that names no file. */
  interface Job extends Serializable {
    Object run(Path folder) throws Exception;
  }

  Object call(Job job) throws Exception {
    String hidden = temp.toString().replace(File.separatorChar, '|');
    return store.call(() -> ran(job.run(Path.of(hidden.replace('|', File.separatorChar)))));
  }

  /** Whether a call in a later run computes. */
  boolean computes(Job job, Object expected) throws Exception {
    reopen();
    int before = runs.get();
    assertThat(call(job)).isEqualTo(expected);
    return runs.get() > before;
  }

  /** The job is reused, silently, until the change is made. */
  void assertFollows(Job job, Object before, Callable<?> change, Object after) throws Exception {
    assertThat(computes(job, before)).as("computes at first").isTrue();
    assertThat(computes(job, before)).as("computes again: %s", events).isFalse();
    change.call();
    assertThat(computes(job, after)).as("computes after the change").isTrue();
    assertThat(log.warnings()).isEmpty();
  }

  /** The job returns the text of the file "in". */
  void assertFollowsItsInput(Job job) throws Exception {
    write("in", "old");
    assertFollows(job, "old", () -> write("in", "new"), "new");
  }

  /** All that the running computation has in its record so far. */
  static List<String> recorded() {
    return Computation.current().recorder().soFar().dependencies().stream()
        .map(Dependency::name)
        .toList();
  }

  static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
