package dev.memostore.internal.call;

import dev.memostore.internal.disk.Claims;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/** Runs the user's code: alone among its equals, timed, and traced. */
final class Runner {
  private final Tiers tiers;
  private final Claims claims;
  private final Freshness freshness;
  private final Explainer explainer;
  private final Audit audit;
  private final Reporter reporter;

  Runner(
      Tiers tiers,
      Claims claims,
      Freshness freshness,
      Explainer explainer,
      Audit audit,
      Reporter reporter) {
    this.tiers = tiers;
    this.claims = claims;
    this.freshness = freshness;
    this.explainer = explainer;
    this.audit = audit;
    this.reporter = reporter;
  }

  /** Waits until nobody else computes the call. False for a function that goes without claims. */
  boolean claim(Call call) {
    if (call.function.seemsQuick()) {
      tiers.mark(call, false);
      return false;
    }
    Trace caller = Trace.current();
    if (caller != null && caller.depth >= Headroom.FROM_DEPTH) {
      Headroom.check();
    }
    call.claim = claims.acquire(call.key.key(), call.function.name());
    tiers.lease(call, true);
    return true;
  }

  /** Reports the miss, makes the call this thread's computation, and starts its time. */
  void begin(Call call) {
    reporter.miss(call.function.ledger, () -> explainer.whyMissed(call));
    @Nullable Trace[] slot = Trace.slot();
    call.caller = slot[0];
    call.trace = newTrace(call);
    call.slot = slot;
    slot[0] = call.trace;
    call.startedAt = System.nanoTime();
  }

  Trace newTrace(Call call) {
    Trace trace = new Trace(freshness.digests, call.caller, call.purpose == Call.Purpose.AUDIT);
    trace.ledger = call.function.ledger;
    return trace;
  }

  /** Stops the time, and gives the thread back to the computation that called. */
  void end(Call call) {
    call.computeNanos = System.nanoTime() - call.startedAt;
    if (call.slot != null) {
      call.slot[0] = call.caller;
      call.slot = null;
    }
  }

  void fail(Call call, Throwable thrown) {
    if (call.wasComputed()) {
      end(call);
      // A caller that falls back on something else should try again as often as it would refetch.
      call.trace.expireBy(freshness.expiryFromNow(call.target));
      audit.threw(call, thrown);
    }
  }

  /** Tells the caller what the outcome depended on, and lets in whoever waits for the key. */
  void release(Call call) {
    try {
      call.passOn(call.caller);
      if (call.lease != null) {
        call.lease.close();
      }
    } finally {
      if (call.claim != null) {
        call.claim.close();
      }
      // Or a store that the caller dropped could close too early.
      Reference.reachabilityFence(tiers);
    }
  }
}
