package dev.memostore.internal.call.path;

import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyProbe;
import dev.memostore.internal.dependency.DependencyRecorder;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.key.DeferredCode;
import dev.memostore.internal.key.LazyFiller;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What a computation means for the lazy values in its key. */
record LazyFilling(Call call, Computation computation, DependencyProbe probe)
    implements LazyFiller {
  /** A lazy value that another computation has filled rests on what that one read. */
  void end(DeferredCode deferred, boolean isComplete) {
    for (Object filler : deferred.end(computation, isComplete ? this : null)) {
      if (filler != computation) {
        computation.inheritInputs((Computation) filler);
      }
    }
  }

  @Override
  public ReachableCode code() {
    return call.key.code();
  }

  @Override
  public List<@Nullable Object> values() {
    List<@Nullable Object> values = new ArrayList<>(Arrays.asList(call.args));
    values.add(call.target.subject.target());
    return values;
  }

  @Override
  public BooleanSupplier watchOutside() {
    List<Dependency> inputs = Call.inputsOf(call.key);
    DependencyRecorder recorder = computation.recorderIfUsed();
    if (recorder != null) {
      inputs.addAll(recorder.soFar().inputs());
    }
    return allUnchanged(inputs, probe, call.function.loader);
  }

  /** Static, since the answer outlives the call and must hold none of its arguments. */
  private static BooleanSupplier allUnchanged(
      List<Dependency> inputs, DependencyProbe probe, ClassLoader loader) {
    return () ->
        inputs.stream().allMatch(input -> probe.digestNow(input, loader).equals(input.digest()));
  }
}
