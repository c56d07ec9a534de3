package dev.memostore.internal.call.path;

import dev.memostore.Reason;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.call.tier.LookupResult;
import dev.memostore.internal.call.tier.LookupResult.Hit;
import dev.memostore.internal.call.tier.LookupResult.Miss;
import dev.memostore.internal.call.tier.RemovalMark;
import dev.memostore.internal.call.tier.WritePermit;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.OutputTree;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.disk.Claims;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.CallTimer;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.observe.Observation;
import dev.memostore.internal.shared.SharedTier;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One call on its way along the path, and the only owner of what its steps have found. One thread
 * at a time works on it. The order is:
 *
 * <pre>
 * find -> claim -> findAgain -> begin -> (the user's code) -> complete or fail
 * </pre>
 *
 * <p>A look that returns true ends it with {@link #reuse} and {@link #release}. The state lives
 * here and not in the caller's frame, because a recursion has little stack.
 */
public final class CallExecution {
  /** The parts of a result stay on this machine. */
  private static final class NoLease implements SharedTier.Lease {
    @Override
    public void publish(Entry plaintext) {}

    @Override
    public void close() {}
  }

  public final Call call;
  private final CallSteps steps;

  private @Nullable Hit hit;
  private Miss miss;

  /** A hit that is computed all the same, to compare. */
  private @Nullable Hit audited;

  private @Nullable RemovalMark mark;
  private Claims.@Nullable Claim claim;
  private SharedTier.@Nullable Lease lease;
  private @Nullable Key leased;

  private @Nullable Computation computation;
  private @Nullable Computation caller;
  private @Nullable Computation @Nullable [] slot;
  private List<UntrackedUse> ofInnerCalls = List.of();
  private @Nullable Observation observation;
  private final @Nullable CallTimer timer;
  private long startedAt;

  /** For a loop that resumes: how long the state that it starts from took. */
  private long earlierNanos;

  private Map<Path, Long> outputStamps = Map.of();
  private Admission.@Nullable Outcome outcome;

  public CallExecution(Call call, CallSteps steps) {
    this(call, steps, null);
  }

  /** {@code keying} has run since before the call was keyed, if that is timed. */
  public CallExecution(Call call, CallSteps steps, @Nullable CallTimer keying) {
    this.timer = CallTimer.afterKey(call.function.activity.costs, call.key, keying);
    this.call = call;
    this.steps = steps;
    this.miss = call.purpose == Call.Purpose.REFRESH ? new Miss(null, true) : Miss.ABSENT;
  }

  /** The first look: in memory, on disk and on the server. */
  @Unobserved
  public boolean find() {
    startTimer();
    return call.purpose == Call.Purpose.USE && note(steps.lookup().find(call));
  }

  /** Whether the audit takes the hit away, to compute it again. */
  public boolean isPickedForAudit() {
    if (!steps.audit().picks(call)) {
      return false;
    }
    audited = hit;
    hit = null;
    miss = new Miss(Verdict.of(Reason.AUDITED), true);
    return true;
  }

  /** Waits until nobody else computes the call. False for a function that goes without claims. */
  @Unobserved
  public boolean claim() {
    if (call.function.seemsQuick()) {
      mark = steps.tiers().mark(false);
      return false;
    }
    Computation running = Computation.current();
    if (running != null && running.depth >= StackGuard.FROM_DEPTH) {
      StackGuard.check();
    }
    claim = steps.claims().acquire(call.key.key(), call.function.name());
    takeLease(true);
    return true;
  }

  /** In place of a claim, for a caller that must not wait. */
  @Unobserved
  public void leaseWithoutWaiting() {
    takeLease(false);
  }

  private void takeLease(boolean waits) {
    leased = keyToWrite();
    lease = steps.tiers().lease(call, leased, waits);
  }

  private Key keyToWrite() {
    return Objects.requireNonNullElse(miss.variant(), call.key.key());
  }

  /** The look before computing, which sees all that other threads and processes have stored. */
  @Unobserved
  public boolean findAgain() {
    mark = steps.tiers().mark(true);
    startTimer();
    return mayReuse() && note(steps.lookup().findAgain(call, mark, miss));
  }

  boolean mayReuse() {
    return call.purpose == Call.Purpose.USE && audited == null;
  }

  /** Takes the value that an equal call has just computed, if that was not stored but is valid. */
  @Unobserved
  public boolean findUnkept(CallExecution first, @Nullable Object value) {
    startTimer();
    Provenance provenance = first.provenance();
    return first.wasSkipped()
        && provenance != null
        && !first.mayBeWrongForOthers()
        && first.call.key.equals(call.key)
        && note(steps.lookup().copyOfUnkept(call, value, provenance));
  }

  private void startTimer() {
    if (timer != null) {
      timer.start();
    }
  }

  /** Ends a look. */
  private boolean note(LookupResult found) {
    if (timer != null) {
      timer.stop();
    }
    if (found instanceof Hit result) {
      hit = result;
      return true;
    }
    miss = (Miss) found;
    return false;
  }

  /** The result that the last look found, which is not yet reported as a hit. */
  public @Nullable Object found() {
    return Objects.requireNonNull(hit).result();
  }

  /** Reports the hit, and returns its result. */
  public @Nullable Object reuse(@Nullable Computation user) {
    Hit found = Objects.requireNonNull(hit);
    Observation.noteHit(call.key, found.provenance().record());
    return report(found, user);
  }

  @Unobserved
  private @Nullable Object report(Hit found, @Nullable Computation user) {
    steps.reporter().hit(call.function.activity, found.tier(), found.provenance().computeNanos());
    if (timer != null) {
      steps.reporter().charge(call.function.activity, timer, found.provenance().computeNanos());
    }
    steps.reporter().untracked(call.target, found.provenance().record().untracked());
    steps.reporter().appends(call.function, found.provenance().record());
    passOn(user);
    return found.result();
  }

  @Unobserved
  public void reportMiss() {
    steps
        .reporter()
        .miss(call.function.activity, () -> steps.explainer().whyMissed(call, miss.stale()));
  }

  /** Reports the miss, makes the call this thread's computation, and starts its time. */
  public void begin() {
    startTimer();
    reportMiss();
    @Nullable Computation[] current = Computation.slot();
    current[0] = newComputation(current[0], true);
    slot = current;
    if (timer != null) {
      timer.enter();
    }
    startedAt = System.nanoTime();
  }

  /**
   * {@link #begin} for a result that is {@linkplain #keepPart kept in parts}. Each replaces the
   * last, so there are no variants.
   *
   * @param resumes whether it goes on from what the last look found
   */
  public void beginInParts(boolean resumes) {
    Hit start = resumes ? Objects.requireNonNull(hit) : null;
    hit = start;
    earlierNanos = start == null ? 0 : start.provenance().computeNanos();
    miss = start == null ? new Miss(miss.stale(), miss.replaces()) : Miss.ABSENT;
    begin();
    hit = null;
  }

  /**
   * Keeps a result so far. The key stays claimed, and the rest is a new computation that has used
   * all that this one did.
   */
  public void keepPart(@Nullable Object part) {
    long nanos = System.nanoTime() - startedAt;
    Computation former = Objects.requireNonNull(computation);
    if (observation != null) {
      observation.leaveThread();
    }
    admitPart(part, nanos);
    Objects.requireNonNull(slot)[0] = newComputation(caller, true);
    outcome = null;
    // Threads that the former part started go on reporting to it.
    former.observer =
        (event, subject) -> Objects.requireNonNull(computation).observe(event, subject);
    startedAt = System.nanoTime() - nanos;
  }

  @Unobserved
  private void admitPart(@Nullable Object part, long nanos) {
    conclude();
    admit(part, nanos, miss.replaces(), new NoLease());
    Verdict skipped = Objects.requireNonNull(outcome).skipped();
    if (miss.replaces() && (skipped == null || skipped.reason() != Reason.CLEARED)) {
      // The former result is gone, and its removal must not keep the later parts out.
      miss = new Miss(miss.stale(), false);
      mark = steps.tiers().mark(false);
      if (lease != null) {
        lease.close();
        lease = null;
      }
    }
  }

  private Computation newComputation(@Nullable Computation running, boolean isYetToRun) {
    caller = running;
    Computation next = new Computation(steps.freshness().probe, running, audited != null);
    if (call.function.isLoop() && audited == null && (hit != null || outcome != null)) {
      passOn(next);
    }
    if (computation == null && call.function.options.restoresOutputs()) {
      noteOutputs(next);
    }
    computation = next;
    computation.activity = call.function.activity;
    if (call.deferred != null) {
      call.deferred.begin(computation);
    }
    if (isYetToRun) {
      observation = Observation.begin(call, computation, running, steps.freshness().probe.files);
    }
    ofInnerCalls = Inference.record(call, computation);
    return computation;
  }

  @Unobserved
  private void noteOutputs(Computation own) {
    try {
      outputStamps = OutputTree.stampsOf(call.key.outputs(), steps.freshness().probe.files);
    } catch (IOException e) {
      own.spoil(
          new Verdict(
              Reason.NOT_STORABLE,
              "its outputs cannot be listed (" + e + "). Make them readable."));
    }
  }

  /** Gives the thread back to the computation that called, and returns the time since the start. */
  public long leaveThread() {
    long nanos = System.nanoTime() - startedAt;
    if (slot != null) {
      slot[0] = caller;
      slot = null;
      if (timer != null) {
        timer.leave();
      }
      if (observation != null) {
        observation.leaveThread();
      }
    }
    return nanos;
  }

  /** Keeps the result, if it may be kept, and releases the key. */
  public void complete(@Nullable Object result) {
    keep(result, leaveThread(), miss.replaces());
  }

  /**
   * For a computation that has {@linkplain #leaveThread left its thread}, and has timed itself
   * since.
   */
  public void complete(@Nullable Object result, long nanos) {
    keep(result, nanos, miss.replaces());
  }

  /** In place of {@link #begin} and {@link #complete}, for a result that a framework computed. */
  @Unobserved
  public void adopt(
      @Nullable Object result,
      long nanos,
      RemovalMark since,
      boolean replaces,
      @Nullable Verdict spoiled) {
    Computation adopted = newComputation(Computation.current(), false);
    if (spoiled != null) {
      adopted.spoil(spoiled);
    }
    mark = since;
    keep(result, nanos, replaces);
  }

  @Unobserved
  private void keep(@Nullable Object result, long nanos, boolean replaces) {
    try {
      Computation own = Objects.requireNonNull(computation);
      conclude();
      startTimer();
      long ownNanos = own.nanosWithoutRecursion(nanos, caller);
      call.function.observe(ownNanos);
      long computeNanos = countComputation(nanos, ownNanos);
      admit(
          result,
          computeNanos,
          replaces,
          lease != null && keyToWrite().equals(leased) ? lease : null);
      if (timer != null) {
        timer.endAsMiss();
      }
    } finally {
      release();
    }
  }

  /** Returns the time without the store's work for the calls that it made. */
  private long countComputation(long nanos, long ownNanos) {
    FunctionActivity activity = call.function.activity;
    long net = timer == null ? nanos : Math.max(0, nanos - timer.nestedNanos());
    if (caller == null || caller.activity != activity) {
      activity.costs.computed(net);
    }
    if (!call.function.isSlowEnough(nanos)) {
      return net;
    }
    activity.costs.timeAgain();
    steps.explainer().count(call, miss.stale(), Math.min(net, ownNanos));
    // That work would have to be done again, so the result is worth storing all the same.
    return Math.max(net, call.function.leastNanosWorthStoring());
  }

  private void conclude() {
    endObservation();
    Computation own = Objects.requireNonNull(computation);
    endLazyValues(own, own.spoiled() == null);
    if (!ofInnerCalls.isEmpty() && !own.hasMadeCalls()) {
      // The annotated methods were called undecorated, so nothing else answers for them.
      own.add(DependencyRecord.EMPTY.withUntracked(ofInnerCalls));
    }
  }

  private void admit(
      @Nullable Object result, long nanos, boolean replaces, SharedTier.@Nullable Lease toPublish) {
    outcome =
        steps
            .admission()
            .keep(
                new Admission.Computed(
                    call,
                    result,
                    Objects.requireNonNull(computation),
                    earlierNanos + nanos,
                    writtenInputs()),
                new WritePermit(
                    Objects.requireNonNull(mark),
                    replaces,
                    miss.variant(),
                    toPublish,
                    outputStamps),
                audited);
  }

  private void endLazyValues(Computation own, boolean isComplete) {
    if (call.deferred != null) {
      new LazyFilling(call, own, steps.freshness().probe).end(call.deferred, isComplete);
    }
  }

  private void endObservation() {
    if (observation != null) {
      observation.end();
    }
  }

  private Set<Path> writtenInputs() {
    return observation == null ? Set.of() : observation.writtenInputs();
  }

  /** Ends a computation that threw, and releases the key. */
  public void fail(Throwable thrown) {
    fail(thrown, leaveThread());
  }

  /** As {@link #complete(Object, long)}, for one that threw. */
  @Unobserved
  public void fail(Throwable thrown, long nanos) {
    try {
      endObservation();
      endLazyValues(Objects.requireNonNull(computation), false);
      // A caller that falls back on something else should try again as often as it would refetch.
      Objects.requireNonNull(computation).expireBy(steps.freshness().expiryFromNow(call.target));
      if (thrown instanceof InterruptedException || Thread.currentThread().isInterrupted()) {
        computation.spoil(Computation.CUT_SHORT);
      }
      if (!(thrown instanceof VirtualMachineError)) {
        countComputation(nanos, computation.nanosWithoutRecursion(nanos, caller));
      }
      if (audited != null) {
        steps.audit().threw(call, thrown, nanos);
      }
    } finally {
      release();
    }
  }

  /** Tells the caller what the outcome depended on, and lets in whoever waits for the key. */
  @Unobserved
  public void release() {
    try {
      passOn(caller);
      if (lease != null) {
        lease.close();
      }
    } finally {
      if (claim != null) {
        claim.close();
      }
      // Or a store that the caller dropped could close too early.
      Reference.reachabilityFence(steps);
    }
  }

  /** Hands what the outcome, even an exception, depended on to a computation that uses it. */
  @Unobserved
  void passOn(@Nullable Computation user) {
    if (user == null) {
      return;
    }
    user.noteCall();
    user.addInputsOf(call.key, writtenInputs());
    Provenance provenance = provenance();
    if (provenance != null) {
      DependencyRecord record = provenance.record();
      user.add(call.target.answersForUntracked() ? record.answered() : record);
      user.expireBy(provenance.expiryWithin(call.target.maxAgeMillis()));
    }
    if (computation != null && outcome != null && outcome.provenance() != null) {
      user.inheritLimits(computation);
    } else if (computation != null) {
      user.inherit(computation);
    }
  }

  private @Nullable Provenance provenance() {
    if (outcome != null && outcome.provenance() != null) {
      return outcome.provenance();
    }
    Hit found = hit != null ? hit : audited;
    return found == null ? null : found.provenance();
  }

  public boolean wasComputed() {
    return computation != null;
  }

  /** Whether it computed a result that was not stored. */
  public boolean wasSkipped() {
    return outcome != null && outcome.skipped() != null;
  }

  private boolean mayBeWrongForOthers() {
    Verdict skipped = outcome == null ? null : outcome.skipped();
    return skipped != null
        && (skipped.reason() == Reason.KEY_CHANGED || skipped.equals(Computation.CUT_SHORT));
  }
}
