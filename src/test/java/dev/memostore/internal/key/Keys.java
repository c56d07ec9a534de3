package dev.memostore.internal.key;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.memostore.MemoException;
import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.dependency.DigestNotes;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.Signature.Role;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Makes keys the way the call layer does. */
public final class Keys {
  /** A function's body. */
  interface Job extends Serializable {
    Object run() throws Exception;
  }

  interface Fn<T, R> extends Function<T, R>, Serializable {}

  /** Stands for a function handle. */
  record Handle(Subject behind) implements Decorator {}

  public static final class MapNotes implements DigestNotes {
    public final Map<Key, byte[]> notes = new ConcurrentHashMap<>();

    @Override
    public byte[] get(Key key) {
      return notes.get(key);
    }

    @Override
    public void put(Key key, byte[] value) {
      notes.put(key, value);
    }
  }

  static final Object[] NONE = {};
  static final KeyMaker MAKER = maker(Map.of());

  /** Its code is not tracked, so its keys depend on the arguments alone. */
  static final Subject FUNCTION = subject("Billing.invoice", () -> 1, false, false);

  private Keys() {}

  static KeyMaker maker(Map<Class<?>, Function<Object, Object>> functions) {
    return new KeyMaker(functions, new FileDigests(new MapNotes(), null));
  }

  static Subject subject(Job job) {
    return subject("job", job, true, false);
  }

  static Subject subject(
      String name, Job job, boolean trackCode, boolean ignoreState, Role... roles) {
    Code code = Code.ofLambda(Lambdas.describe(job), job.getClass());
    Signature signature =
        new Signature(name, name, "", trackCode, ignoreState, code, List.of(roles));
    return new Subject(signature, job, null, List.of());
  }

  static Subject withOutputs(Subject subject, Path... outputs) {
    return new Subject(subject.signature(), subject.target(), subject.key(), List.of(outputs));
  }

  static CallKey call(Subject subject, Object... args) {
    return MAKER.key(subject, args);
  }

  static Key keyOfJob(Job job) {
    return call(subject(job)).key();
  }

  static Key keyOf(Object value) {
    return MAKER.key(FUNCTION, new Object[] {value}).key();
  }

  static String refusalOf(Object... args) {
    return refusalFor(FUNCTION, args);
  }

  static String refusalFor(Subject subject, Object... args) {
    MemoException refusal = catchThrowableOfType(MemoException.class, () -> call(subject, args));
    assertThat(refusal).as("a refusal").isNotNull();
    return refusal.getMessage();
  }

  static void assertOneKey(Object... values) {
    for (int i = 1; i < values.length; i++) {
      assertThat(keyOf(values[i])).as("the keys of values 0 and %d", i).isEqualTo(keyOf(values[0]));
    }
  }

  static void assertDistinctKeys(Object... values) {
    Map<Key, Integer> seen = new HashMap<>();
    for (int i = 0; i < values.length; i++) {
      assertThat(seen.put(keyOf(values[i]), i)).as("a value with the key of value %d", i).isNull();
    }
  }
}
