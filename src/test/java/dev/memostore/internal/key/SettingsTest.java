package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.MAKER;
import static dev.memostore.internal.key.Keys.NONE;
import static dev.memostore.internal.key.Keys.call;
import static dev.memostore.internal.key.Keys.keyOfJob;
import static dev.memostore.internal.key.Keys.subject;
import static dev.memostore.internal.key.Keys.withOutputs;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.ByName;
import dev.memostore.NotKey;
import dev.memostore.internal.entry.KeyContext;
import dev.memostore.internal.key.Keys.Handle;
import dev.memostore.internal.key.Keys.Job;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@SuppressWarnings("NonFinalStaticField") // They are the subject.
class SettingsTest {
  record Options(int depth, List<Path> inputs) {}

  static int limit;
  static Object setting;
  static int calls;
  @NotKey static int verbosity;
  @ByName static Path scratch;
  static final AtomicInteger COUNTER = new AtomicInteger();
  static final List<String> LOG = new ArrayList<>();
  static final String HOME = System.getProperty("java.home");

  static final class Broken {
    static int value = Integer.parseInt("not a number");
  }

  /** Makes a key before its last field is assigned. */
  static final class Early {
    static final Subject SUBJECT = subject(() -> Early.LATE);
    static final CallKey DURING = call(SUBJECT);
    static final int LATE = Integer.parseInt("7");
  }

  private final Subject reader = subject(() -> limit + String.valueOf(setting));

  @TempDir Path dir;

  @BeforeEach
  void reset() {
    limit = 0;
    setting = null;
  }

  @Test
  void aSettingIsReadOnEveryCallAndIsNoPartOfTheCall() {
    CallKey before = call(reader);
    limit = 1000;
    assertThat(call(reader).key()).isNotEqualTo(before.key());
    assertThat(call(reader).call()).isEqualTo(before.call());
    assertThat(MAKER.differenceFrom(before, reader, NONE))
        .isEqualTo("the static field SettingsTest.limit");
    limit = 0;
    assertThat(call(reader)).isEqualTo(before);
  }

  @Test
  void immutableValuesLambdasAndFunctionsCount() {
    List<CallKey> keys = new ArrayList<>(List.of(call(reader)));
    for (int n = 1; n <= 2; n++) {
      int captured = n;
      Job job = () -> captured;
      for (Object value :
          List.of(
              "text" + n,
              new Options(n, List.of()),
              job,
              new Handle(subject("other", job, true, false)))) {
        setting = value;
        keys.add(call(reader));
        assertThat(call(reader)).isEqualTo(keys.get(keys.size() - 1));
      }
    }
    assertThat(keys).doesNotHaveDuplicates().allMatch(key -> key.untracked() == null);
  }

  @Test
  void countersContainersAssignedAndMarkedFieldsDoNotCount() throws Exception {
    Job job = () -> COUNTER.incrementAndGet() + calls++ + verbosity + (LOG.add("ran") ? 1 : 0);
    CallKey before = call(subject(job));
    job.run();
    verbosity++;
    assertThat(call(subject(job))).isEqualTo(before);
  }

  @Test
  void aMutableObjectBringsItsCode() {
    setting = new GraphKeysTest.Link();
    assertThat(call(reader).reach())
        .isSameAs(reader.signature().code().reach().with(GraphKeysTest.Link.class));
  }

  @Test
  void withoutTrackedCodeOnlyAssignableFieldsCount() {
    assertThat(call(subject(() -> HOME)).context().settings()).isNotEqualTo(KeyContext.NONE);
    assertThat(call(subject("job", () -> HOME, false, false)).context().settings())
        .isEqualTo(KeyContext.NONE);
    Subject untracked = subject("job", () -> limit, false, false);
    CallKey before = call(untracked);
    limit++;
    assertThat(call(untracked)).isNotEqualTo(before);
  }

  @Test
  void ignoreStateAndKeyLeaveOutSettings() {
    Subject ignoring = subject("job", () -> limit, true, true);
    Subject keyed = new Subject(reader.signature(), reader.target(), List.of(1), List.of());
    assertThat(call(reader).context().settings()).isNotEqualTo(KeyContext.NONE);
    assertThat(call(ignoring).context().settings()).isEqualTo(KeyContext.NONE);
    assertThat(call(keyed).context().settings()).isEqualTo(KeyContext.NONE);
    assertThat(call(subject(() -> 0), new Handle(ignoring)).context().settings())
        .isEqualTo(KeyContext.NONE);
    assertThat(call(ignoring, new Handle(reader)).context().settings())
        .isNotEqualTo(KeyContext.NONE);
  }

  @Test
  void aFunctionMayCallItselfThroughAStaticField() {
    setting = new Handle(reader);
    assertThat(call(reader, 1)).isEqualTo(call(reader, 1)).isNotEqualTo(call(reader, 2));
  }

  @Test
  void aPathCountsByContentUnlessItIsAnOutputOrMarked() throws IOException {
    Path file = Files.writeString(dir.resolve("rates.csv"), "1");
    setting = new Options(0, List.of(file));
    scratch = file;
    Subject writer = withOutputs(reader, file);
    Subject marked = subject(() -> scratch);
    List<CallKey> before = List.of(call(reader), call(writer), call(marked));
    Files.writeString(file, "2");
    assertThat(call(reader)).isNotEqualTo(before.get(0));
    assertThat(call(writer)).isEqualTo(before.get(1));
    assertThat(call(marked)).isEqualTo(before.get(2));
  }

  @Test
  void aSettingThatCannotBeKeyedMakesTheKeyUntrustedInsteadOfFailing() {
    Thread thread = Thread.currentThread();
    Job job = () -> thread.getName().length();
    setting = job;
    assertThat(call(reader).untracked())
        .isEqualTo(
            "The static field SettingsTest.setting (setting.captured) is a java.lang.Thread. Keep what it is made from in the static field instead, such as a Path or a string, and create it inside the function. Marking the static field @NotKey leaves it untracked: after a change, the old result is returned.");
    setting = new Handle(subject("other", job, true, false));
    assertThat(call(reader).untracked())
        .startsWith(
            "A static field holds a function that cannot be keyed: in the function other, captured value 1 is a java.lang.Thread.");
    setting = null;
    assertThat(call(reader).untracked()).isNull();
  }

  @Test
  void aClassThatFailsToInitializeDoesNotFailTheKey() {
    Job job = () -> limit > 0 ? Broken.value : 0;
    assertThat(keyOfJob(job)).isEqualTo(keyOfJob(job));
  }

  @Test
  void aFinalFieldSeenBeforeItWasAssignedIsReadAgain() {
    assertThat(call(Early.SUBJECT)).isNotEqualTo(Early.DURING);
  }
}
