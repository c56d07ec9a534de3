package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.remote.Remote;
import dev.memostore.internal.shelf.Prelude;
import dev.memostore.internal.shelf.Shelf;
import dev.memostore.internal.value.Immutables;
import dev.memostore.internal.value.ValueCodec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looks for a call's result in memory, on disk and on the server. No fault leaves this class. */
final class Lookup {
  /** A payload up to this size is read whole, and memory keeps its bytes. Larger ones stream. */
  static final int SMALL = 1 << 20;

  private final Tiers tiers;
  private final ValueCodec codec;
  private final Freshness freshness;
  private final Reporter reporter;
  private final Bookkeeper bookkeeper;

  /** Stored results from up to this instant are replaced: in refresh mode, all of earlier runs. */
  private final long refreshUpTo;

  Lookup(
      Tiers tiers,
      ValueCodec codec,
      Freshness freshness,
      Reporter reporter,
      Bookkeeper bookkeeper,
      long refreshUpTo) {
    this.tiers = tiers;
    this.codec = codec;
    this.freshness = freshness;
    this.reporter = reporter;
    this.bookkeeper = bookkeeper;
    this.refreshUpTo = refreshUpTo;
  }

  /** The first look. A shared result is read only under its claim, so that there is one of it. */
  boolean find(Call call) {
    return call.purpose == Call.Purpose.USE
        && (inMemory(call)
            || (!call.function.shares()
                && (onDisk(call) || (!call.function.seemsQuick() && onRemote(call)))));
  }

  /** The look before computing, which sees all that other threads and processes have stored. */
  boolean findAgain(Call call) {
    tiers.mark(call, true);
    if (call.purpose == Call.Purpose.REFRESH || call.purpose == Call.Purpose.AUDIT) {
      return false;
    }
    call.replaces = false;
    return inMemory(call) || onDisk(call) || onRemote(call);
  }

  /** Takes the value that an equal call has just computed, if that was not stored but is valid. */
  boolean findUnkept(Call call, Call first, @Nullable Object value) {
    return first.skipped != null
        && first.provenance != null
        && !first.changedItsKey()
        && first.key.equals(call.key)
        && call.found(Reason.IN_MEMORY, copyOf(value, call.function), first.provenance);
  }

  private boolean inMemory(Call call) {
    Memory.Held held = tiers.memory.get(call.function, call.key);
    if (held == null) {
      return false;
    }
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
    return isOfThisCode(call, result)
        && hasUseLeft(call, held.isOnDisk ? null : held)
        && call.found(Reason.IN_MEMORY, result, provenance);
  }

  private boolean onDisk(Call call) {
    Shelf shelf = tiers.shelfFor(call);
    return shelf != null && onDisk(call, shelf, Reason.ON_DISK);
  }

  private boolean onDisk(Call call, Shelf shelf, Reason tier) {
    Entry stored = shelf.disk().get(call.key.key());
    if (stored == null || !read(call, shelf.plain(stored), tier)) {
      return false;
    }
    if (call.purpose != Call.Purpose.EXPLAIN) {
      shelf.disk().used(stored);
      bookkeeper.used(call);
    }
    return true;
  }

  private boolean onRemote(Call call) {
    Remote remote = tiers.remoteFor(call);
    if (remote == null) {
      return false;
    }
    Shelf shelf = tiers.shelfFor(call);
    long mark = shelf == null ? 0 : shelf.disk().mark();
    Entry entry = remote.get(call.key.key(), call.function.name());
    if (entry == null || !isRecent(call, entry.header())) {
      return false;
    }
    if (shelf != null && shelf.isWritable() && call.purpose != Call.Purpose.EXPLAIN) {
      try {
        Disk.Outcome outcome = shelf.copy(entry, mark);
        if (outcome != Disk.Outcome.TOO_LARGE) {
          return outcome == Disk.Outcome.STORED && onDisk(call, shelf, Reason.ON_REMOTE);
        }
      } catch (IOException e) {
        // Reading it directly tells a full disk, which is no obstacle, from a broken entry.
        return read(call, entry, Reason.ON_REMOTE);
      }
    }
    return read(call, entry, Reason.ON_REMOTE);
  }

  private boolean isRecent(Call call, Header header) {
    if (header.createdAt() <= refreshUpTo) {
      call.replaces = true;
      return call.missed(new Verdict(Reason.REFRESHED, "this run is in refresh mode"));
    }
    Provenance times = new Provenance(header, List.of(), List.of());
    Verdict expired = freshness.expired(times, call.target);
    return expired == null || call.outdated(expired, times);
  }

  private boolean read(Call call, Entry entry, Reason tier) {
    if (!isRecent(call, entry.header())) {
      return false;
    }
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
    if (!isOfThisCode(call, result) || !hasUseLeft(call, null)) {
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
  private @Nullable Object copyOf(@Nullable Object result, MemoFunction function) {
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

  private static boolean isOfThisCode(Call call, @Nullable Object result) {
    String changed = call.target.changedCodeOf(result);
    return changed == null || call.missed(new Verdict(Reason.CODE_CHANGED, changed));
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
