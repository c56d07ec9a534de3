package dev.memostore.internal.call.tier;

import dev.memostore.Reason;
import dev.memostore.internal.call.tier.LookupResult.Hit;
import dev.memostore.internal.call.tier.LookupResult.Miss;
import dev.memostore.internal.code.Findings;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.PathNames;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.FunctionOptions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.observe.Observation;
import dev.memostore.internal.storage.OutputsFormat;
import dev.memostore.internal.storage.PayloadPrefix;
import dev.memostore.internal.value.ValueCodec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Makes a kept result into a call's result, if it still holds for that call. Never throws. */
public final class ResultRestorer {
  /** A payload up to this size is read whole, and memory keeps its bytes. Larger ones stream. */
  static final int SMALL = 1 << 20;

  private final Tiers tiers;
  private final ValueCodec codec;
  private final Freshness freshness;

  public ResultRestorer(Tiers tiers, ValueCodec codec, Freshness freshness) {
    this.tiers = tiers;
    this.codec = codec;
    this.freshness = freshness;
  }

  LookupResult fromMemory(Call call, MemoryTier.Held held) {
    Provenance provenance = held.provenance();
    Verdict expired = freshness.expired(provenance, call.target);
    if (expired != null) {
      return Miss.outdated(expired, provenance, call.target);
    }
    Freshness.Change change =
        provenance.record().isEmpty()
            ? null
            : freshness.changeOf(provenance.record(), call.function.loader);
    if (change != null) {
      return Miss.because(change.why());
    }
    Object result = held.content;
    if (result instanceof MemoryTier.Collectable collectable) {
      result = collectable.reference().get();
      if (result == null) {
        return Miss.ABSENT;
      }
    } else if (result instanceof MemoryTier.Encoded value) {
      try {
        result = decode(call, value);
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        return unreadable(e);
      }
    }
    return take(call, new Hit(Reason.IN_MEMORY, result, provenance), held.isOnDisk ? null : held);
  }

  /** The mark is that of memory's removals, from before the entry was fetched. */
  LookupResult fromEntry(Call call, long mark, Entry entry, Reason tier) {
    try (InputStream stream = entry.open()) {
      byte[] whole = entry.size() <= SMALL ? stream.readAllBytes() : null;
      InputStream in = whole == null ? stream : new ByteArrayInputStream(whole);
      DependencyRecord record = DependencyRecord.EMPTY;
      Freshness.Change change = null;
      int offset = whole == null ? -1 : PayloadPrefix.lengthWithoutRecord(whole);
      if (offset < 0) {
        record = PayloadPrefix.read(in).recordHere();
        change = freshness.changeOf(record, call.function.loader);
        if (change != null && !canPutBack(call, record, change)) {
          return new Miss(change.why(), false, variantOf(entry.header(), change.inputs()));
        }
        offset = whole == null ? 0 : whole.length - in.available();
      }
      Findings findings =
          FirstReleaseRecords.lacksInference(record, call) ? call.findingsWithInnerCalls() : null;
      if (Observation.wouldImprove(record, call)
          && (findings == null || !FirstReleaseRecords.isComplete(record, findings))) {
        return Miss.because(
            new Verdict(Reason.UNOBSERVED, "the result was stored without the agent"));
      }
      if (findings != null) {
        Verdict objection = FirstReleaseRecords.objectionTo(record, findings);
        if (objection != null) {
          return Miss.because(objection);
        }
        record =
            FirstReleaseRecords.withDoubts(record, findings, entry.header(), freshness.probe.files);
      }
      Provenance provenance = new Provenance(entry.header(), record);
      if (call.function.options.shape() == FunctionOptions.Shape.STREAM) {
        return take(call, new Hit(tier, entry, provenance), null); // It is read as it is consumed.
      } else if (call.function.options.restoresOutputs()) {
        Object result = OutputsFormat.readValue(in, codec, call.function.loader);
        checkType(call, result);
        LookupResult found = take(call, new Hit(tier, result, provenance), null);
        return change != null && found instanceof Hit hit ? putBack(call, hit, change, in) : found;
      }
      MemoryTier.Encoded value = whole == null ? null : new MemoryTier.Encoded(whole, offset);
      Object result = value == null ? codec.read(in, call.function.loader) : decode(call, value);
      checkType(call, result);
      Key key = entry.header().key();
      // The uses of a result under its former key are counted there, which memory would not know.
      boolean countsElsewhere = call.function.countsUses() && call.isFormerKey(key);
      LookupResult found =
          take(call, new Hit(tier, result, provenance), null, countsElsewhere ? key : null);
      if (found instanceof Hit && call.purpose != Call.Purpose.EXPLAIN && !countsElsewhere) {
        tiers.memory.hold(call, mark, provenance, result, value, entry.size(), true);
      }
      return found;
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      return unreadable(e);
    }
  }

  /**
   * The key of the result for other inputs. It rests on the very result that led to it, so whatever
   * removes or replaces that one, in any tier, takes its variants out of use as well.
   */
  private static @Nullable Key variantOf(Header first, @Nullable Key inputs) {
    return inputs == null
        ? null
        : Key.named(
            "variant "
                + first.key()
                + " "
                + first.createdAt()
                + " "
                + first.computeNanos()
                + " "
                + inputs);
  }

  /** Whether all that has changed is outputs that the call declares and restores. */
  private boolean canPutBack(Call call, DependencyRecord record, Freshness.Change change) {
    return call.function.options.restoresOutputs()
        && change.inputs() == null
        && record.outputs().stream()
            .allMatch(
                output ->
                    PathNames.isWithinAny(output.file(), call.key.outputs())
                        || freshness
                            .probe
                            .digestNow(output, call.function.loader)
                            .equals(output.digest()));
  }

  /** The record, not the success of the writing, says whether the outputs are right again. */
  private LookupResult putBack(Call call, Hit hit, Freshness.Change change, InputStream contents)
      throws IOException {
    boolean isTrial = call.purpose == Call.Purpose.EXPLAIN;
    String obstacle =
        new OutputsFormat(call.key.outputs(), freshness.probe.files).putBack(contents, isTrial);
    if (obstacle != null) {
      return Miss.because(
          new Verdict(
              Reason.OUTPUT_CHANGED,
              change.why().detail() + ", which is not put back because " + obstacle));
    }
    Freshness.Change left =
        isTrial ? null : freshness.changeOf(hit.provenance().record(), call.function.loader);
    return left == null ? hit : Miss.because(left.why());
  }

  private static void checkType(Call call, @Nullable Object result) throws IOException {
    if (result != null && !call.function.canGive(result)) {
      throw new IOException(
          "it is a "
              + result.getClass().getName()
              + ", and the function now returns "
              + call.function.resultType.getName());
    }
  }

  private @Nullable Object decode(Call call, MemoryTier.Encoded value) throws IOException {
    return codec.read(
        value.bytes, value.offset, value.bytes.length - value.offset, call.function.loader);
  }

  /** The result itself, if it may be shared or cannot be copied. */
  @Nullable Object copyOf(@Nullable Object result, MemoFunction function) {
    return function.shares() ? result : codec.copyOf(result, function.loader);
  }

  /** The hit, if the call wants it and it has a use left, which this takes. */
  private LookupResult take(Call call, Hit hit, MemoryTier.@Nullable Held unstored) {
    return take(call, hit, unstored, null);
  }

  private LookupResult take(
      Call call, Hit hit, MemoryTier.@Nullable Held unstored, @Nullable Key formerKey) {
    String changed = call.target.changedCodeOf(hit.result());
    if (changed != null) {
      return Miss.because(new Verdict(Reason.CODE_CHANGED, changed));
    }
    // It may have been kept before the condition was added or edited.
    if (!call.target.wants(hit.result())) {
      return new Miss(Verdict.of(Reason.REJECTED), true);
    }
    return hasUseLeft(call, unstored, formerKey)
        ? hit
        : Miss.because(
            new Verdict(Reason.EXPIRED, "after " + call.function.options.maxUses() + " uses"));
  }

  /** A stored result's uses are counted on disk, those of one in memory alone in its holder. */
  private boolean hasUseLeft(
      Call call, MemoryTier.@Nullable Held unstored, @Nullable Key formerKey) {
    if (!call.function.countsUses()) {
      return true;
    }
    long limit = call.function.options.maxUses();
    boolean takeIt = call.purpose != Call.Purpose.EXPLAIN;
    if (unstored != null) {
      return unstored.hasUseLeft(limit, takeIt);
    }
    Key key = formerKey != null ? formerKey : call.key.key();
    return takeIt
        ? tiers.uses.takeOne(call.function.name(), key, limit)
        : tiers.uses.hasOneLeft(key, limit);
  }

  private static Miss unreadable(Throwable cause) {
    return Miss.because(new Verdict(Reason.UNREADABLE, Unchecked.describe(cause)));
  }
}
