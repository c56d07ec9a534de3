package dev.memostore.internal.call.path;

import dev.memostore.MemoException;
import dev.memostore.Reason;
import dev.memostore.internal.call.report.CallReporter;
import dev.memostore.internal.call.tier.Freshness;
import dev.memostore.internal.call.tier.LookupResult.Hit;
import dev.memostore.internal.call.tier.ResultWriter;
import dev.memostore.internal.call.tier.Tiers;
import dev.memostore.internal.call.tier.WritePermit;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.DependencyRecorder;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.KeyChange;
import dev.memostore.internal.key.KeyMaker;
import dev.memostore.internal.storage.SkippedCall;
import dev.memostore.internal.threads.Shutdown;
import dev.memostore.internal.value.NotStorableException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a computed result may be kept, and reports what became of it. */
public final class Admission {
  private final Tiers tiers;
  private final KeyMaker keys;
  private final Freshness freshness;
  private final ResultWriter writer;
  private final Audit audit;
  private final CallReporter reporter;

  /**
   * A result, with what its computation used and how long it took.
   *
   * @param writtenInputs the files and folders of its key that it was seen to write to
   */
  record Computed(
      Call call,
      @Nullable Object result,
      Computation computation,
      long nanos,
      Set<Path> writtenInputs) {}

  /**
   * What became of a result.
   *
   * @param skipped why it was not stored; null if it was
   */
  record Outcome(@Nullable Provenance provenance, @Nullable Verdict skipped) {}

  public Admission(
      Tiers tiers,
      KeyMaker keys,
      Freshness freshness,
      ResultWriter writer,
      Audit audit,
      CallReporter reporter) {
    this.tiers = tiers;
    this.keys = keys;
    this.freshness = freshness;
    this.writer = writer;
    this.audit = audit;
    this.reporter = reporter;
  }

  /**
   * Never throws: whatever goes wrong here, the caller gets its result.
   *
   * @param audited the kept result, if this one was computed to check it
   */
  Outcome keep(Computed computed, WritePermit permit, @Nullable Hit audited) {
    computed.computation().settle();
    Provenance provenance = null;
    Verdict skipped;
    try {
      if (!computed.writtenInputs().isEmpty()) {
        computed = keyedAsItLeftItsFiles(computed);
        permit = permit.renewed(permit.mark(), permit.replaces());
      }
      KeyChange change = checkCompleteness(computed);
      provenance = provenanceOf(computed);
      if (audited != null
          && audit.confirms(computed.call(), audited, computed.result(), provenance)) {
        return new Outcome(audited.provenance(), null);
      }
      skipped = store(computed, permit, provenance, objectionTo(computed, provenance, change));
    } catch (NotStorableException e) {
      skipped = new Verdict(Reason.NOT_STORABLE, Unchecked.describe(e));
    } catch (Throwable e) {
      skipped = Verdict.ofFault(e);
    }
    report(computed, skipped);
    return new Outcome(provenance, skipped);
  }

  /**
   * A path that was written before it was read is an output, although it is in the key. The next
   * call will find it as this one left it, so that is the key to store under.
   */
  private Computed keyedAsItLeftItsFiles(Computed computed) {
    Call call = computed.call();
    CallKey now;
    try {
      now = keys.key(call.target.subject, call.args);
    } catch (MemoException noticedWhenItIsKeyedAgain) {
      return computed;
    }
    boolean isSame = now.call().equals(call.key.call()) && now.context().equals(call.key.context());
    for (FileState input : now.inputs()) {
      isSame =
          isSame
              && (computed.writtenInputs().contains(input.path())
                  || call.key.inputs().stream()
                      .anyMatch(before -> before.equals(input) && input.isUntouchedSince(before)));
    }
    return isSame
        ? new Computed(
            new Call(call.target, call.args, now, call.purpose),
            computed.result(),
            computed.computation(),
            computed.nanos(),
            computed.writtenInputs())
        : computed;
  }

  /** Returns null if it was stored, and otherwise why not. */
  private @Nullable Verdict store(
      Computed computed, WritePermit permit, Provenance provenance, @Nullable Verdict objection)
      throws IOException {
    WritePermit current = permit.replaces() ? removeFormer(computed.call(), permit) : permit;
    if (current == null) {
      return Verdict.of(Reason.CLEARED);
    }
    if (objection != null) {
      return objection;
    }
    reporter.appends(computed.call().function, provenance.record());
    return writer.write(computed.call(), current, computed.result(), provenance);
  }

  /**
   * What may be wrong with a result is wrong with its callers' too, so it spoils the computation.
   * Returns what has become of the key.
   */
  private @Nullable KeyChange checkCompleteness(Computed computed) {
    Call call = computed.call();
    Computation computation = computed.computation();
    if (Thread.currentThread().isInterrupted() || Shutdown.hasBegun()) {
      computation.spoil(Computation.CUT_SHORT);
    }
    KeyChange change = keys.changeSince(call.key, call.target.subject, call.args);
    if (change != null && change.wasUndone()) {
      computation.spoil(new Verdict(Reason.KEY_CHANGED, change.sentences()));
    }
    if (change != null && call.deferred != null) {
      call.deferred.distrustRecipes();
    }
    return change;
  }

  private void report(Computed computed, @Nullable Verdict skipped) {
    Call call = computed.call();
    FunctionActivity activity = call.function.activity;

    if (skipped == null) {
      reporter.stored(
          activity, tiers.diskTier == null ? Reason.IN_MEMORY : Reason.ON_DISK, computed.nanos());
      return;
    }
    if (call.function.seemsQuick() && skipped.reason() == Reason.TOO_QUICK) {
      activity.remember(new FunctionActivity.QuickSkip(call.key, skipped));
    } else if (skipped.reason() != Reason.CLEARED) {
      activity.remember(new SkippedCall(call.key.key().high(), skipped.reason(), skipped.detail()));
    }
    reporter.skipped(call.function, skipped, computed.nanos());
  }

  private Provenance provenanceOf(Computed computed) {
    Call call = computed.call();
    DependencyRecord record = recordOf(computed);
    reporter.untracked(call.target, record.untracked());
    long now = freshness.clock.millis();
    long expiresAt =
        Math.min(
            computed.computation().expiresAt(),
            Provenance.after(now, call.function.options.ttlMillis()));
    return new Provenance(now, computed.nanos(), expiresAt, record);
  }

  /** Leaves out what the key covers, and the job's own outputs, which it may read as it goes. */
  private DependencyRecord recordOf(Computed computed) {
    Call call = computed.call();
    Computation computation = computed.computation();
    DependencyRecorder recorder =
        call.key.outputs().isEmpty() ? computation.recorderIfUsed() : computation.recorder();
    if (recorder == null) {
      return DependencyRecord.EMPTY;
    }
    try {
      // Of a path that it wrote to, the key does not tell what it read before.
      List<Dependency> inKey = new ArrayList<>(Call.inputsOf(call.key));
      inKey.removeIf(input -> computed.writtenInputs().contains(input.file()));
      DependencyRecord record = recorder.conclude(inKey, call.key.outputs());
      return call.target.answersForUntracked() ? record.answered() : record;
    } catch (DependencyRecorder.IncompleteException e) {
      computation.spoil(
          new Verdict(
              e.isChange ? Reason.KEY_CHANGED : Reason.NOT_STORABLE,
              String.valueOf(e.getMessage())));
      return DependencyRecord.EMPTY;
    }
  }

  /**
   * A removal, not an overwrite, so that other processes drop their copies from memory, and the
   * server's copy does not come back if no upload takes its place. Returns the permit from after
   * it, or null if someone else's removal came first.
   */
  private @Nullable WritePermit removeFormer(Call call, WritePermit permit) throws IOException {
    // This may be true of another key that shares a mark with it, so the former goes in any case.
    boolean wasOvertaken = tiers.wasRemovedSince(permit.mark(), call);
    try {
      tiers.removeRemotely(call);
    } catch (IOException reportedByTheTier) {
      // The new result still serves this machine.
    }
    tiers.removeLocally(call);
    // The removal has voided the lease.
    return wasOvertaken ? null : permit.renewed(tiers.mark(false), false);
  }

  private @Nullable Verdict objectionTo(
      Computed computed, Provenance provenance, @Nullable KeyChange change) {
    Call call = computed.call();
    Object result = computed.result();
    Verdict spoiled = computed.computation().spoiled();
    if (spoiled != null) {
      return spoiled;
    }
    if (result == null && leftNoOutput(call)) {
      return new Verdict(
          Reason.NOT_STORABLE,
          "it has no result and wrote none of its outputs, such as "
              + call.key.outputs().get(0)
              + ". Declare the paths that it writes.");
    }
    if (call.target.isVoidMethod() && provenance.record().outputs().isEmpty()) {
      return new Verdict(Reason.NOT_STORABLE, whyVoidIsNotSkipped(provenance.record()));
    }
    if (!call.target.wants(result)) {
      return Verdict.of(Reason.REJECTED);
    }
    if (change != null) {
      return new Verdict(Reason.KEY_CHANGED, change.sentences());
    }
    return freshness.hasPassed(provenance.expiresAt())
        ? new Verdict(Reason.EXPIRED, "by the time it was computed")
        : null;
  }

  private static String whyVoidIsNotSkipped(DependencyRecord record) {
    List<UntrackedUse> appends = record.appends();
    return appends.isEmpty()
        ? "it is void and wrote no file, or only appended to one, so skipping it would lose its effect. Return a result, or mark the path that it writes @Output."
        : "it is void, and skipping it would lose "
            + appends.get(0).what()
            + ". Return the rows, and write them outside the method.";
  }

  private static boolean leftNoOutput(Call call) {
    return !call.key.outputs().isEmpty() && call.key.outputs().stream().noneMatch(Files::exists);
  }
}
