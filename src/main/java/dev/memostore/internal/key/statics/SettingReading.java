package dev.memostore.internal.key.statics;

import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.key.walk.KeyFunctions;
import java.lang.reflect.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a static setting held when it was read, and how that is written in a key. */
public final class SettingReading {
  public final Field field;

  /** The code that decided what counts of it. */
  final ReachableCode reach;

  /** Its name and value, or nothing if it does not count. */
  public final byte[] bytes;

  /**
   * The classes in the value: a {@code Class} for an instance, a {@code ReflectedClass} for a
   * class.
   */
  final List<Object> types;

  /** Whether the same value always gives the same bytes: it holds no file, lambda or the like. */
  public final boolean repeatable;

  final List<Live> live;
  final KeyFunctions functions;
  public final LazyValues lazies;
  private final boolean isReusable;
  private final List<ValueSnapshot> snapshots;
  private final SharedPart[] shared;
  private final @Nullable Tolerance ownChanges;

  /** Null unless the snapshots cover only a part of it, since it is large. */
  final @Nullable RereadRation ration;

  /** Watches the objects in it that the function may change as it runs. */
  interface Tolerance {
    /** Takes them as they are now for unchanged. */
    void accept();

    boolean areAllAccepted();

    /** Approximate heap bytes. */
    int weight();
  }

  /** A part of it that the function both uses and changes. */
  interface Shared {
    /** Whether no code outside a computation has changed it since it had this digest. */
    boolean stillCountsAs(byte @Nullable [] digest);

    /** Notes a computation that may change it. */
    void begin();

    void end();
  }

  /** Such a part, and its digest when it was read; null if it was blank. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record SharedPart(Shared state, String name, byte @Nullable [] digest) {}

  /** A value in it that may be written differently next time, and how it was written. */
  static final class Live {
    final Object value;
    final boolean byName;
    final byte[] bytes;

    Live(Object value, boolean byName, byte[] bytes) {
      this.value = value;
      this.byName = byName;
      this.bytes = bytes;
    }
  }

  /** It {@code isReusable} if the snapshots and the live values cover all that can change. */
  SettingReading(
      Field field,
      ReachableCode reach,
      byte[] bytes,
      List<Object> types,
      List<ValueSnapshot> snapshots,
      List<Live> live,
      List<SharedPart> shared,
      @Nullable Tolerance ownChanges,
      @Nullable RereadRation ration,
      LazyValues lazies,
      boolean isReusable,
      KeyFunctions functions) {
    this.field = field;
    this.reach = reach;
    this.bytes = bytes;
    this.types = types;
    this.isReusable = isReusable;
    this.snapshots = List.copyOf(snapshots);
    this.live = List.copyOf(live);
    this.shared = shared.toArray(new SharedPart[0]);
    this.repeatable = isReusable && live.isEmpty();
    this.ownChanges = ownChanges;
    this.ration = ration;
    this.lazies = lazies;
    this.functions = functions;
  }

  public boolean canChange() {
    return !repeatable || !snapshots.isEmpty() || isTolerant() || ration != null;
  }

  /** Whether it holds objects that the function may change as it runs. */
  public boolean isTolerant() {
    return ownChanges != null || lazies.hasRecipes() || shared.length > 0;
  }

  /** From now until {@link #endComputation}, changes to its shared parts are the function's own. */
  public void beginComputation() {
    for (SharedPart part : shared) {
      part.state.begin();
    }
  }

  public void endComputation() {
    for (SharedPart part : shared) {
      part.state.end();
    }
  }

  /** Called when a computation ends: what it did to those objects is no change of the setting. */
  public void acceptOwnChanges() {
    if (ownChanges != null) {
      ownChanges.accept();
    }
  }

  /** Whether the bytes are still right. */
  public boolean holds() {
    return repeatable && holdsButForLiveValues() && !isDueToBeRead();
  }

  boolean isDueToBeRead() {
    return ration != null && ration.isDue();
  }

  boolean holdsButForLiveValues() {
    for (SharedPart part : shared) {
      if (!part.state.stillCountsAs(part.digest)) {
        return false;
      }
    }
    return isReusable
        && holdsButForOwnChanges()
        && (ownChanges == null || ownChanges.areAllAccepted())
        && (!lazies.hasRecipes() || lazies.holds());
  }

  boolean holdsButForOwnChanges() {
    return ValueSnapshot.allHold(snapshots);
  }

  /** Approximate heap bytes. */
  public int weight() {
    int weight = 128 + (ownChanges == null ? 0 : ownChanges.weight());
    for (ValueSnapshot snapshot : snapshots) {
      weight += snapshot.weight;
    }
    return weight;
  }
}
