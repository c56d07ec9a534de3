package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.shelf.Prelude;
import dev.memostore.internal.value.Immutables;
import dev.memostore.internal.value.ValueCodec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes a kept result into a call's result, if it still holds for that call. Never throws. */
final class Restorer {
  /** A payload up to this size is read whole, and memory keeps its bytes. Larger ones stream. */
  static final int SMALL = 1 << 20;

  private final Tiers tiers;
  private final ValueCodec codec;
  private final Freshness freshness;
  private final Reporter reporter;

  Restorer(Tiers tiers, ValueCodec codec, Freshness freshness, Reporter reporter) {
    this.tiers = tiers;
    this.codec = codec;
    this.freshness = freshness;
    this.reporter = reporter;
  }

  boolean fromMemory(Call call, Memory.Held held) {
    Provenance provenance = held.provenance();
    Verdict objection = freshness.objectionTo(provenance, call.target);
    if (objection != null) {
      return call.outdated(objection, provenance);
    }
    Object result = held.content;
    if (result instanceof Memory.Collectable collectable) {
      result = collectable.reference().get();
      if (result == null) {
        return false;
      }
    } else if (result instanceof Memory.Encoded value) {
      try {
        result = decode(call, value);
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        return unreadable(call, e);
      }
    }
    return suits(call, result)
        && hasUseLeft(call, held.isOnDisk ? null : held)
        && call.found(Reason.IN_MEMORY, result, provenance);
  }

  boolean fromEntry(Call call, Entry entry, Reason tier) {
    try (InputStream in = entry.open()) {
      return entry.size() <= SMALL
          ? readWhole(call, entry.header(), in.readAllBytes(), tier)
          : readStreaming(call, entry, in, tier);
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      return unreadable(call, e);
    }
  }

  private boolean readWhole(Call call, Header header, byte[] payload, Reason tier)
      throws IOException {
    Provenance provenance;
    int offset = Prelude.lengthWithoutFiles(payload);
    if (offset >= 0) {
      provenance = new Provenance(header, List.of(), List.of());
    } else {
      InputStream in = new ByteArrayInputStream(payload);
      provenance = checkedProvenance(call, header, in);
      if (provenance == null) {
        return false;
      }
      offset = payload.length - in.available();
    }
    Memory.Encoded value = new Memory.Encoded(payload, offset);
    return accept(call, tier, provenance, decode(call, value), payload.length, value);
  }

  private boolean readStreaming(Call call, Entry entry, InputStream in, Reason tier)
      throws IOException {
    Provenance provenance = checkedProvenance(call, entry.header(), in);
    return provenance != null
        && accept(call, tier, provenance, codec.read(in, call.function.loader), entry.size(), null);
  }

  /** Reads the prelude; null if one of its files has changed. */
  private @Nullable Provenance checkedProvenance(Call call, Header header, InputStream in)
      throws IOException {
    Prelude prelude = Prelude.read(in);
    Provenance provenance = new Provenance(header, prelude.reads(), prelude.outputs());
    Verdict objection = freshness.objectionTo(provenance, call.target);
    return objection == null || call.missed(objection) ? provenance : null;
  }

  private boolean accept(
      Call call,
      Reason tier,
      Provenance provenance,
      @Nullable Object result,
      long size,
      Memory.@Nullable Encoded value)
      throws IOException {
    if (result != null && !call.function.resultType.isInstance(result)) {
      throw new IOException(
          "it is a "
              + result.getClass().getName()
              + ", and the function now returns "
              + call.function.resultType.getName());
    }
    if (!suits(call, result) || !hasUseLeft(call, null)) {
      return false;
    }
    if (call.purpose != Call.Purpose.EXPLAIN) {
      tiers.memory.hold(call, provenance, result, value, size, true);
    }
    return call.found(tier, result, provenance);
  }

  private @Nullable Object decode(Call call, Memory.Encoded value) throws IOException {
    return codec.read(
        value.bytes, value.offset, value.bytes.length - value.offset, call.function.loader);
  }

  /** The result itself, if it may be shared or cannot be copied. */
  @Nullable Object copyOf(@Nullable Object result, MemoFunction function) {
    if (function.shares() || Immutables.sizeIfImmutable(result) >= 0) {
      return result;
    }
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      codec.write(result, bytes, function.loader);
      return codec.read(bytes.toByteArray(), 0, bytes.size(), function.loader);
    } catch (IOException | OutOfMemoryError e) {
      return result;
    }
  }

  private boolean suits(Call call, @Nullable Object result) {
    String changed = call.target.changedCodeOf(result);
    if (changed != null) {
      return call.missed(new Verdict(Reason.CODE_CHANGED, changed));
    }
    // It may have been kept before the condition was added or edited.
    boolean isWanted = call.target.wants(result);
    call.replaces |= !isWanted;
    return isWanted || call.missed(Verdict.of(Reason.REJECTED));
  }

  /** A stored result's uses are counted on disk, those of one in memory alone in its holder. */
  private boolean hasUseLeft(Call call, Memory.@Nullable Held unstored) {
    if (!call.function.countsUses()) {
      return true;
    }
    long limit = call.function.options.maxUses();
    boolean takeIt = call.purpose != Call.Purpose.EXPLAIN;
    boolean left;
    if (unstored != null) {
      left = unstored.hasUseLeft(limit, takeIt);
    } else if (takeIt) {
      left = tiers.uses.takeOne(call.function.name(), call.key.key(), limit);
    } else {
      left = tiers.uses.hasOneLeft(call.key.key(), limit);
    }
    return left || call.missed(new Verdict(Reason.EXPIRED, "after " + limit + " uses"));
  }

  private boolean unreadable(Call call, Throwable cause) {
    String detail = Unchecked.describe(cause);
    boolean isNews = call.stale == null || call.stale.reason() != Reason.UNREADABLE;
    if (isNews && call.purpose != Call.Purpose.EXPLAIN) {
      reporter.unreadable(call.function.ledger, detail);
    }
    return call.missed(new Verdict(Reason.UNREADABLE, detail));
  }
}
