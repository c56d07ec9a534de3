package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class RepeatedMissesTest extends StoreFixture {
  private static final String MOVE_OUT =
      "Use it outside the function if you can, so that it is no longer part of the key.";
  private static final String NOT_KEY =
      " If the result does not depend on it, mark the field @NotKey. That leaves it untracked: after a change, the old result is returned.";

  static final class Job {
    static long start;
    static int level;
    Instant began = Instant.now();
    UUID id = new UUID(0, 0);
    String region = "north";

    String describe() {
      return region + began;
    }
  }

  record Customer(UUID id, String name) {}

  private interface Run {
    void once(int number) throws Exception;
  }

  /** The numbers of the runs, from 1, that warned. */
  private List<Integer> warnedIn(int count, Run run) throws Exception {
    List<Integer> warned = new ArrayList<>();
    for (int number = 1; number <= count; number++) {
      int before = log.warnings().size();
      run.once(number);
      reopen();
      if (log.warnings().size() > before) {
        warned.add(number);
      }
    }
    return warned;
  }

  private Object useStart() {
    return store.named("job").call(() -> Job.start + 1);
  }

  @Test
  void aStaticStartTimeIsNamedOnceInTheThirdRun() throws Exception {
    assertThat(
            warnedIn(
                8,
                run -> {
                  Job.start = System.nanoTime();
                  useStart();
                  useStart();
                }))
        .containsExactly(3);
    assertThat(log.warnings())
        .containsExactly(
            "job has missed in 3 runs in a row, because the static field Job.start is different each time. "
                + MOVE_OUT
                + NOT_KEY);
  }

  @Test
  void aHitInBetweenStartsTheCountAgain() throws Exception {
    assertThat(
            warnedIn(
                9,
                run -> {
                  if (run % 3 != 0) {
                    Job.start = System.nanoTime();
                  }
                  useStart();
                }))
        .isEmpty();
  }

  @Test
  void callersThatMissForTheSameCauseAddNoWarning() throws Exception {
    warnedIn(
        5,
        run -> {
          Job.start = System.nanoTime();
          Memo0<Long> inner = store.named("inner").function0(() -> Job.start);
          store.named("outer").call(() -> inner.get() + 1);
        });
    assertThat(log.warnings()).singleElement().asString().startsWith("inner has missed");
  }

  @Test
  void aTimeInTheStateIsNamedByItsField() throws Exception {
    assertThat(warnedIn(5, run -> store.named("job").call(new Job()::describe))).containsExactly(3);
    assertThat(log.warnings())
        .containsExactly(
            "job has missed in 3 runs in a row, because the field Job.began (this.began) is different each time. "
                + MOVE_OUT
                + NOT_KEY);
  }

  @Test
  void aCapturedUuidIsNamedByItsPosition() throws Exception {
    warnedIn(
        4,
        run -> {
          String id = "run-" + UUID.randomUUID();
          store.named("text").call(() -> id.length());
        });
    warnedIn(
        4,
        run -> {
          Job job = new Job();
          job.began = Instant.EPOCH;
          job.id = UUID.randomUUID();
          store.named("nested").call(() -> job.id.toString());
        });
    assertThat(log.warnings())
        .containsExactly(
            "text has missed in 3 runs in a row, because captured value 1 is different each time. "
                + MOVE_OUT,
            "nested has missed in 3 runs in a row, because the field Job.id (job.id) is different each time. "
                + MOVE_OUT
                + NOT_KEY);
  }

  @Test
  void anyOtherStaticFieldIsNamedInTheFifthRun() throws Exception {
    assertThat(
            warnedIn(
                7,
                run -> {
                  Job.level = 7000 + run;
                  store.named("job").call(() -> Job.level + 1);
                }))
        .containsExactly(5);
    assertThat(log.warnings().get(0)).contains("5 runs", "the static field Job.level");
  }

  @Test
  void aPropertyIsNamedInTheFifthRun() throws Exception {
    try {
      assertThat(
              warnedIn(
                  6,
                  run -> {
                    System.setProperty("repeated.build", "b" + run);
                    store.named("job").call(() -> System.getProperty("repeated.build"));
                  }))
          .containsExactly(5);
    } finally {
      System.clearProperty("repeated.build");
    }
    assertThat(log.warnings().get(0))
        .contains(
            "the system property repeated.build is different each time",
            "read it outside the function");
  }

  @Test
  void otherArgumentsAndEditedInputsAreNoCause() throws Exception {
    assertThat(
            warnedIn(
                7,
                run -> {
                  Path input = write("input.txt", "edit " + run);
                  Files.setLastModifiedTime(
                      input, FileTime.from(Instant.now().minusSeconds(100 - run)));
                  Instant day = Instant.EPOCH.plusSeconds(86_400L * run);
                  Customer customer = new Customer(UUID.randomUUID(), "name " + run);
                  store.named("file").call(() -> Files.readString(input));
                  store.named("captured").call(() -> run + 1);
                  store.named("day").call(() -> day.toString());
                  store.named("customer").call(() -> customer.name());
                  store
                      .named("argument")
                      .function((UUID id) -> id.toString())
                      .apply(UUID.randomUUID());
                }))
        .isEmpty();
  }

  @Test
  void aLogThatEachRunWritesIntoAnInputFolderIsNamed() throws Exception {
    Path folder = Files.createDirectory(temp.resolve("data"));
    Files.setLastModifiedTime(write("data/a.csv", "1"), FileTime.fromMillis(0));
    assertThat(
            warnedIn(
                7,
                run -> {
                  Files.setLastModifiedTime(
                      write("data/run.log", "run " + run),
                      FileTime.from(Instant.now().plusSeconds(run)));
                  store.named("count").call(() -> folder.toString());
                }))
        .containsExactly(5);
    assertThat(log.warnings().get(0))
        .contains(
            folder.resolve("run.log") + " was written during this run",
            "ignoreFiles(...)",
            "untracked");
  }
}
