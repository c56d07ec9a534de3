package dev.memostore.internal.call.pipeline;

import dev.memostore.Body;
import dev.memostore.MemoException;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.call.CallPath;
import dev.memostore.internal.call.path.CallExecution;
import dev.memostore.internal.call.path.CallSteps;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.key.Subject;
import dev.memostore.internal.value.ValueCodec;
import java.io.IOException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code stream}. It takes no claim: the consumer decides when a stream ends, and may
 * never finish it, so nobody may wait for it.
 */
public final class StreamCall extends Target {
  private static final @Nullable Object[] NO_ARGS = {};

  private final CallPath path;
  private final CallSteps steps;
  private final ValueCodec codec;

  public StreamCall(
      MemoFunction function, Subject subject, CallPath path, CallSteps steps, ValueCodec codec) {
    super(function, subject, Conditions.NONE);
    this.path = path;
    this.steps = steps;
    this.codec = codec;
  }

  @Override
  public Stream<?> invoke(@Nullable Object[] args) throws Throwable {
    Object stream = ((Body.Call<?, ?>) subject.target()).call();
    if (stream == null) {
      throw new MemoException(
          "The body of "
              + function.name()
              + " returned null. Return Stream.empty() for no elements.");
    }
    return (Stream<?>) stream;
  }

  public Stream<?> open() throws Throwable {
    if (!path.memoizes(this, NO_ARGS)) {
      return (Stream<?>) Objects.requireNonNull(path.bypass(this, NO_ARGS));
    }
    CallExecution execution = path.prepare(this, NO_ARGS, Call.Purpose.USE);
    Elements elements =
        execution.find() || execution.findAgain()
            ? replay(
                execution.call,
                (Entry) Objects.requireNonNull(execution.reuse(Computation.current())))
            : record(execution, StreamFormat.Prefix.NONE);
    return StreamSupport.stream(elements, false).onClose(elements::close);
  }

  private Replay replay(Call call, Entry entry) {
    return new Replay(
        entry, codec, function, (damage, delivered) -> recompute(call, damage, delivered));
  }

  private Recording record(CallExecution execution, StreamFormat.Prefix delivered)
      throws Throwable {
    execution.leaseWithoutWaiting();
    execution.begin();
    Computation computation = Objects.requireNonNull(Computation.current());
    Stream<?> source;
    Spliterator<?> elements;
    try {
      source = invoke(NO_ARGS);
      elements = source.sequential().spliterator();
    } catch (Throwable thrown) {
      execution.fail(thrown);
      throw thrown;
    }
    Production production = new Production(execution, computation, steps);
    return new Recording(
        source, elements, production, new StreamSpool(steps.tiers().writable), codec, delivered);
  }

  /** A store's fault does not fail the job: the rest comes from the function itself. */
  private Elements recompute(Call call, IOException damage, StreamFormat.Prefix delivered) {
    try {
      discard(call, damage);
      CallExecution execution = path.prepare(this, NO_ARGS, Call.Purpose.REFRESH);
      execution.findAgain(); // Finds nothing for a refresh, but notes where the removals stand.
      return record(execution, delivered);
    } catch (Throwable thrown) {
      throw Unchecked.of(thrown);
    }
  }

  /** At once, since the new stream may never be finished. */
  @Unobserved
  private void discard(Call call, IOException damage) {
    steps.reporter().unreadable(function.activity, Unchecked.describe(damage));
    try {
      steps.tiers().remove(call);
    } catch (IOException e) {
      steps
          .reporter()
          .storeFault(
              "Cannot remove the unreadable stream of "
                  + function.name()
                  + ": "
                  + Unchecked.describe(e)
                  + ". Clear the function.");
    }
  }
}
