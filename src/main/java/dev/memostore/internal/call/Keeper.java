package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.key.FileDigests;
import dev.memostore.internal.key.FileState;
import dev.memostore.internal.key.KeyMaker;
import dev.memostore.internal.shelf.Skip;
import dev.memostore.internal.value.NotStorableException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides whether a computed result may be kept, and reports what became of it. */
final class Keeper {
  private final Tiers tiers;
  private final KeyMaker keys;
  private final Freshness freshness;
  private final Writer writer;
  private final Audit audit;
  private final Reporter reporter;

  Keeper(
      Tiers tiers,
      KeyMaker keys,
      Freshness freshness,
      Writer writer,
      Audit audit,
      Reporter reporter) {
    this.tiers = tiers;
    this.keys = keys;
    this.freshness = freshness;
    this.writer = writer;
    this.audit = audit;
    this.reporter = reporter;
  }

  /** Never throws: whatever goes wrong here, the caller gets its result. */
  void keep(Call call, @Nullable Object result) {
    observe(call);
    call.trace.settle();
    Verdict skipped;
    try {
      Provenance provenance = provenanceOf(call);
      if (call.purpose == Call.Purpose.AUDIT && audit.confirms(call, result, provenance)) {
        return;
      }
      call.provenance = provenance;
      skipped = store(call, result, provenance);
    } catch (NotStorableException e) {
      skipped = new Verdict(Reason.NOT_STORABLE, Unchecked.describe(e));
    } catch (Throwable e) {
      skipped =
          new Verdict(
              Reason.STORE_FAULT,
              Unchecked.describe(e)
                  + ". Check that the store is open, and its directory exists, is writable and has space.");
    }
    report(call, skipped);
  }

  /** Returns null if it was stored, and otherwise why not. */
  private @Nullable Verdict store(Call call, @Nullable Object result, Provenance provenance)
      throws IOException {
    boolean isStored = false;
    try {
      Verdict skipped = call.replaces ? removeFormer(call) : null;
      skipped = skipped != null ? skipped : objectionTo(call, result, provenance);
      skipped = skipped != null ? skipped : writer.write(call, result, provenance);
      isStored = skipped == null;
      return skipped;
    } finally {
      // With no upload to take its place, the server's copy would come back at the next call.
      if (call.replaces && !isStored) {
        tiers.removeRemotely(call);
      }
    }
  }

  /** A step of a recursion is judged without its own steps, which have been judged already. */
  private static void observe(Call call) {
    Trace caller = call.caller;
    if (caller != null && caller.ledger == call.function.ledger) {
      caller.recursionNanos += call.computeNanos;
      call.function.observe(call.computeNanos - call.trace.recursionNanos);
    } else {
      call.function.observe(call.computeNanos);
    }
  }

  private void report(Call call, @Nullable Verdict skipped) {
    Ledger ledger = call.function.ledger;
    call.skipped = skipped;
    if (skipped == null) {
      reporter.stored(
          ledger, tiers.shelf == null ? Reason.IN_MEMORY : Reason.ON_DISK, call.computeNanos);
      return;
    }
    if (skipped.reason() != Reason.CLEARED) {
      ledger.remember(new Skip(call.key.key().high(), skipped.reason(), skipped.detail()));
    }
    reporter.skipped(ledger, skipped, call.computeNanos);
  }

  private Provenance provenanceOf(Call call) {
    List<FileState> outputs = call.key.outputs().isEmpty() ? List.of() : outputsOf(call);
    long now = freshness.clock.millis();
    long expiresAt =
        Math.min(call.trace.expiresAt(), Provenance.after(now, call.function.options.ttlMillis()));
    return new Provenance(now, call.computeNanos, expiresAt, readsOf(call), outputs);
  }

  private List<FileState> outputsOf(Call call) {
    List<FileState> outputs = new ArrayList<>();
    for (Path output : call.key.outputs()) {
      try {
        outputs.add(freshness.digests.stateOf(output));
      } catch (IOException e) {
        String detail = "its output " + output + " cannot be checked: " + Unchecked.describe(e);
        call.trace.spoil(new Verdict(Reason.NOT_STORABLE, detail));
      }
    }
    return outputs;
  }

  /** Leaves out what the key covers, and the job's own outputs, which it may read as it goes. */
  private static List<FileState> readsOf(Call call) {
    List<FileState> files = call.trace.files();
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

  /** A removal, not an overwrite, so that other processes drop their copies from memory. */
  private @Nullable Verdict removeFormer(Call call) throws IOException {
    if (tiers.wasRemovedDuring(call)) {
      return Verdict.of(Reason.CLEARED);
    }
    tiers.removeLocally(call);
    tiers.mark(call, false);
    return null;
  }

  private @Nullable Verdict objectionTo(Call call, @Nullable Object result, Provenance provenance) {
    Verdict spoiled = call.trace.spoiled();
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
