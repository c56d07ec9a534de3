package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.key.CallKey;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The end of the path for a function that returns a future. Callers in this store share one
 * computation. There is no claim, because waiting for one would block the caller.
 */
@SuppressWarnings(
    "FutureReturnValueIgnored") // Each callback hands its failures to a future itself.
final class AsyncCalls {
  private final Tiers tiers;
  private final Lookup lookup;
  private final Runner runner;
  private final Keeper keeper;
  private final Reporter reporter;
  private final Map<CallKey, Flight> flights = new ConcurrentHashMap<>();

  /** A computation under way. Callers never get its futures, so none can cancel it. */
  private static final class Flight {
    final Call call;
    final long mark;
    final AtomicInteger waiting = new AtomicInteger();

    // Followers are served first, before the leader's caller can change the result.
    final CompletableFuture<@Nullable Object> forFollowers = new CompletableFuture<>();
    final CompletableFuture<@Nullable Object> forLeader = new CompletableFuture<>();

    Flight(Call call) {
      this.call = call;
      this.mark = call.mark;
    }
  }

  AsyncCalls(Tiers tiers, Lookup lookup, Runner runner, Keeper keeper, Reporter reporter) {
    this.tiers = tiers;
    this.lookup = lookup;
    this.runner = runner;
    this.keeper = keeper;
    this.reporter = reporter;
  }

  /** Returns the caller's own future. */
  Object call(Call call) throws Throwable {
    return compute(call, Trace.current());
  }

  private CompletableFuture<@Nullable Object> compute(Call call, @Nullable Trace caller)
      throws Throwable {
    Flight mine = new Flight(call);
    Flight flight =
        flights.merge(call.key, mine, (running, same) -> mayJoin(call, running) ? running : mine);
    CompletableFuture<@Nullable Object> future = new CompletableFuture<>();
    // Once all its callers have given up, a retry must not join a computation that may never end.
    flight.waiting.incrementAndGet();
    future.whenComplete(
        (result, failure) -> {
          if (flight.waiting.decrementAndGet() == 0) {
            flights.remove(call.key, flight);
          }
        });
    if (flight == mine) {
      lead(mine);
      mine.forLeader.whenComplete(
          (result, failure) -> {
            call.passOn(caller);
            deliver(future, caller, result, failure);
          });
    } else {
      // On another thread, because what one caller chains to its future may wait for another's.
      flight
          .forFollowers
          .handle((result, failure) -> follow(call, flight.call, caller, result, failure))
          .thenAccept(
              own ->
                  own.whenCompleteAsync(
                      (result, failure) -> deliver(future, caller, result, failure)));
    }
    return future;
  }

  private boolean mayJoin(Call call, Flight running) {
    return call.purpose == Call.Purpose.USE
        && running.call.function.loader == call.function.loader
        && !tiers.removals.since(running.mark, call.function.ledger, call.key);
  }

  private void lead(Flight flight) throws Throwable {
    Call call = flight.call;
    tiers.lease(call, false);
    if (lookup.findAgain(call)) {
      reporter.hit(call);
      land(flight, call.result, null);
      return;
    }
    runner.begin(call);
    CompletionStage<?> stage;
    try {
      stage = (CompletionStage<?>) call.target.invoke(call.args);
      Objects.requireNonNull(
          stage, () -> call.function.name() + " returned null instead of a future");
    } catch (Throwable thrown) {
      finish(flight, null, thrown);
      throw thrown;
    }
    runner.end(call);
    stage.whenComplete((result, failure) -> finish(flight, result, failure));
  }

  private void finish(Flight flight, @Nullable Object result, @Nullable Throwable failure) {
    try {
      if (failure == null) {
        runner.end(flight.call);
        keeper.keep(flight.call, result);
      } else {
        runner.fail(flight.call, failure);
      }
    } finally {
      land(flight, result, failure);
    }
  }

  private void land(Flight flight, @Nullable Object result, @Nullable Throwable failure) {
    runner.release(flight.call);
    flights.remove(flight.call.key, flight);
    complete(flight.forFollowers, result, failure);
    complete(flight.forLeader, result, failure);
  }

  private CompletableFuture<@Nullable Object> follow(
      Call call,
      Call leader,
      @Nullable Trace caller,
      @Nullable Object result,
      @Nullable Throwable failure) {
    try {
      leader.passOn(caller);
      if (failure != null) {
        reporter.miss(
            call.function.ledger,
            () -> new Verdict(Reason.NEW_ARGUMENTS, "it shared a computation that failed"));
        return CompletableFuture.failedFuture(failure);
      }
      if (lookup.findAgain(call) || lookup.findUnkept(call, leader, result)) {
        reporter.hit(call);
        call.passOn(caller);
        return CompletableFuture.completedFuture(call.result);
      }
      // The leader's result may not be this caller's: its key changed, or it has no use left.
      return compute(call, caller);
    } catch (Throwable thrown) {
      return CompletableFuture.failedFuture(thrown);
    }
  }

  /** What the caller has chained to its future is part of the caller's computation. */
  private static void deliver(
      CompletableFuture<@Nullable Object> future,
      @Nullable Trace caller,
      @Nullable Object result,
      @Nullable Throwable failure) {
    @Nullable Trace[] slot = Trace.slot();
    Trace former = slot[0];
    slot[0] = caller;
    try {
      complete(future, result, failure);
    } finally {
      slot[0] = former;
    }
  }

  private static void complete(
      CompletableFuture<@Nullable Object> future,
      @Nullable Object result,
      @Nullable Throwable failure) {
    if (failure == null) {
      future.complete(result);
    } else {
      future.completeExceptionally(failure);
    }
  }
}
