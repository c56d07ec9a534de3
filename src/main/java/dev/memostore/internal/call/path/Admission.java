package dev.memostore.internal.call.path;

import dev.memostore.Reason;
import dev.memostore.internal.call.report.CallReporter;
import dev.memostore.internal.call.tier.Freshness;
import dev.memostore.internal.call.tier.LookupResult.Hit;
import dev.memostore.internal.call.tier.ResultWriter;
import dev.memostore.internal.call.tier.Tiers;
import dev.memostore.internal.call.tier.WritePermit;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.key.KeyMaker;
import dev.memostore.internal.storage.SkippedCall;
import dev.memostore.internal.value.NotStorableException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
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

  /** A result, with what its computation used and how long it took. */
  record Computed(Call call, @Nullable Object result, Computation computation, long nanos) {}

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
      provenance = provenanceOf(computed);
      if (audited != null
          && audit.confirms(computed.call(), audited, computed.result(), provenance)) {
        return new Outcome(audited.provenance(), null);
      }
      skipped = store(computed, permit, provenance);
    } catch (NotStorableException e) {
      skipped = new Verdict(Reason.NOT_STORABLE, Unchecked.describe(e));
    } catch (Throwable e) {
      skipped =
          new Verdict(
              Reason.STORE_FAULT,
              Unchecked.describe(e)
                  + ". Check that the store is open, and its directory exists, is writable and has space.");
    }
    report(computed, skipped);
    return new Outcome(provenance, skipped);
  }

  /** Returns null if it was stored, and otherwise why not. */
  private @Nullable Verdict store(Computed computed, WritePermit permit, Provenance provenance)
      throws IOException {
    Call call = computed.call();
    boolean isStored = false;
    try {
      WritePermit current = permit.replaces() ? removeFormer(call, permit) : permit;
      if (current == null) {
        return Verdict.of(Reason.CLEARED);
      }
      Verdict skipped = objectionTo(computed, provenance);
      skipped =
          skipped != null ? skipped : writer.write(call, current, computed.result(), provenance);
      isStored = skipped == null;
      return skipped;
    } finally {
      // With no upload to take its place, the server's copy would come back at the next call.
      if (permit.replaces() && !isStored) {
        tiers.removeRemotely(call);
      }
    }
  }

  private void report(Computed computed, @Nullable Verdict skipped) {
    Call call = computed.call();
    FunctionActivity activity = call.function.activity;

    if (skipped == null) {
      reporter.stored(
          activity, tiers.diskTier == null ? Reason.IN_MEMORY : Reason.ON_DISK, computed.nanos());
      return;
    }
    if (skipped.reason() != Reason.CLEARED) {
      activity.remember(new SkippedCall(call.key.key().high(), skipped.reason(), skipped.detail()));
    }
    reporter.skipped(activity, skipped, computed.nanos());
  }

  private Provenance provenanceOf(Computed computed) {
    Call call = computed.call();
    List<FileState> outputs = call.key.outputs().isEmpty() ? List.of() : outputsOf(computed);
    long now = freshness.clock.millis();
    long expiresAt =
        Math.min(
            computed.computation().expiresAt(),
            Provenance.after(now, call.function.options.ttlMillis()));
    return new Provenance(now, computed.nanos(), expiresAt, readsOf(computed), outputs);
  }

  private List<FileState> outputsOf(Computed computed) {
    Call call = computed.call();
    List<FileState> outputs = new ArrayList<>();
    for (Path output : call.key.outputs()) {
      try {
        outputs.add(freshness.digests.stateOf(output));
      } catch (IOException e) {
        String detail = "its output " + output + " cannot be checked: " + Unchecked.describe(e);
        computed.computation().spoil(new Verdict(Reason.NOT_STORABLE, detail));
      }
    }
    return outputs;
  }

  /** Leaves out what the key covers, and the job's own outputs, which it may read as it goes. */
  private static List<FileState> readsOf(Computed computed) {
    Call call = computed.call();
    List<FileState> files = computed.computation().files();
    if (files.isEmpty()) {
      return files;
    }
    Set<FileState> inKey = new HashSet<>(call.key.inputs());
    List<FileState> reads = new ArrayList<>();
    for (FileState file : files) {
      if (!inKey.contains(file) && !call.isOwnOutput(file.path())) {
        reads.add(file);
      }
    }
    return reads;
  }

  /**
   * A removal, not an overwrite, so that other processes drop their copies from memory. Returns the
   * permit from after it, or null if someone else's removal came first.
   */
  private @Nullable WritePermit removeFormer(Call call, WritePermit permit) throws IOException {
    if (tiers.wasRemovedSince(permit.mark(), call)) {
      return null;
    }
    tiers.removeLocally(call);
    return new WritePermit(tiers.mark(false), false, permit.lease());
  }

  private @Nullable Verdict objectionTo(Computed computed, Provenance provenance) {
    Call call = computed.call();
    Object result = computed.result();
    Verdict spoiled = computed.computation().spoiled();
    if (spoiled != null) {
      return spoiled;
    }
    if (result == null && leftNoOutput(provenance)) {
      return new Verdict(
          Reason.NOT_STORABLE,
          "it has no result and wrote none of its outputs, such as "
              + provenance.outputs().get(0).path()
              + ". Declare the paths that it writes.");
    }
    if (!call.target.wants(result)) {
      return Verdict.of(Reason.REJECTED);
    }
    String changed = keys.changeSince(call.key, call.target.subject, call.args);
    Path read = changed == null ? freshness.firstChanged(provenance.reads()) : null;
    if (changed != null || read != null) {
      return new Verdict(
          Reason.KEY_CHANGED,
          (changed != null ? changed : "the file " + read)
              + " changed during the computation. Change a copy instead, mark what does not affect the result"
              + " @NotKey, or declare a file that it writes as an output.");
    }
    return freshness.hasPassed(provenance.expiresAt())
        ? new Verdict(Reason.EXPIRED, "by the time it was computed")
        : null;
  }

  private static boolean leftNoOutput(Provenance provenance) {
    return !provenance.outputs().isEmpty()
        && provenance.outputs().stream()
            .allMatch(output -> output.digest().equals(FileDigests.MISSING));
  }
}
