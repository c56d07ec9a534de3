package dev.memostore.internal.call.pipeline;

import dev.memostore.Reason;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.call.path.CallExecution;
import dev.memostore.internal.call.path.CallSteps;
import dev.memostore.internal.entry.Payload;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.Verdict;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * The computation of a stream, which has the thread, and whose time runs, only while an element is
 * being made.
 */
final class Production {
  final Call call;
  private final CallExecution execution;
  private final Computation computation;
  private final CallSteps steps;
  private @Nullable Computation consumer;
  private long nanos;
  private long enteredAt;
  private boolean hasEnded;

  /** Takes over an execution that has begun on this thread. */
  Production(CallExecution execution, Computation computation, CallSteps steps) {
    this.call = execution.call;
    this.execution = execution;
    this.computation = computation;
    this.steps = steps;
    this.nanos = execution.leaveThread();
    serve(Computation.current());
  }

  void enter() {
    @Nullable Computation[] slot = Computation.slot();
    if (slot[0] != consumer) {
      serve(slot[0]);
    }
    slot[0] = computation;
    enteredAt = System.nanoTime();
  }

  void leave() {
    nanos += System.nanoTime() - enteredAt;
    Computation.slot()[0] = consumer;
    if (Thread.currentThread().isInterrupted()) {
      computation.spoil(Computation.CUT_SHORT);
    }
  }

  /** A computation that takes only some elements rests on what they were made of all the same. */
  private void serve(@Nullable Computation user) {
    consumer = user;
    if (user != null) {
      user.noteCall();
      user.addInputsOf(call.key);
      user.expireBy(steps.freshness().expiryFromNow(call.target));
      user.follow(computation);
    }
  }

  void complete(Payload elements) {
    if (!hasEnded) {
      hasEnded = true;
      execution.complete(elements, nanos);
    }
  }

  /** Ends it with nothing stored. */
  @Unobserved
  void skip(Verdict why) {
    if (!hasEnded) {
      boolean isQuick = why.reason() != Reason.BYPASSED && !call.function.isSlowEnough(nanos);
      steps.reporter().skipped(call.function, isQuick ? Verdict.of(Reason.TOO_QUICK) : why, nanos);
      fail(new CancellationException());
    }
  }

  void fail(Throwable thrown) {
    if (!hasEnded) {
      hasEnded = true;
      execution.fail(thrown, nanos);
    }
  }
}
