package dev.memostore.internal.call;

import dev.memostore.internal.call.path.CallSteps;
import dev.memostore.internal.call.pipeline.Loop;
import dev.memostore.internal.call.pipeline.StreamCall;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.key.Subject;
import dev.memostore.internal.value.ValueCodec;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Loops and streams. */
public final class Pipelines {
  private final CallPath path;
  private final CallSteps steps;
  private final ValueCodec codec;

  Pipelines(CallPath path, CallSteps steps, ValueCodec codec) {
    this.path = path;
    this.steps = steps;
    this.codec = codec;
  }

  /** The subject's target is a {@code Body.Step}. */
  public @Nullable Object iterate(
      MemoFunction function, Subject subject, @Nullable Object seed, int count) throws Throwable {
    return new Loop(function, subject, count, codec).run(path, seed);
  }

  /** The subject's target is a {@code Body.Call} that returns a stream. */
  public Stream<?> stream(MemoFunction function, Subject subject) throws Throwable {
    return new StreamCall(function, subject, path, steps, codec).open();
  }
}
