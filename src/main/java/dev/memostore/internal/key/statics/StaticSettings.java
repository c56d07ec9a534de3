package dev.memostore.internal.key.statics;

import dev.memostore.ByName;
import dev.memostore.NotKey;
import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.code.ReflectedClass;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.DeferredSink;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.LazyProperty;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.key.walk.TreeWalk;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Authorship;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the static fields that a function's code reads. {@link SettingContent} says what counts.
 */
public final class StaticSettings {
  private static final byte[] NOTHING = {};

  private StaticSettings() {}

  /**
   * The settings of the code found so far. Reading them may find more code.
   *
   * @param pinned readings from before a computation, which stand whatever it did to their objects
   */
  public static List<SettingReading> readAll(
      Signature signature, KeyScope scope, List<SettingReading> pinned) {
    List<SettingReading> readings = new ArrayList<>();
    ReachableCode heeded = scope.code.heeded;
    ReachableCode tracked = scope.code.tracked;
    if (heeded == null) {
      return readings;
    }
    for (Field field : heeded.settings()) {
      // A final field is as much code as it is state, so it counts only where edits do.
      boolean counts =
          !Modifier.isFinal(field.getModifiers())
              || tracked == heeded
              || (tracked != null && tracked.settings().contains(field));
      if (counts && !field.isAnnotationPresent(NotKey.class)) {
        scope.code.unseen.setting = field;
        try {
          readings.add(current(field, heeded, signature, scope, pinned));
        } finally {
          scope.code.unseen.setting = null;
        }
      }
    }
    for (Field field : heeded.fieldUses().staticsUsed()) {
      if (isAssigned(field, heeded) && StaticKinds.mayBeShared(field)) {
        readings.add(current(field, heeded, signature, scope, pinned));
      }
    }
    return readings;
  }

  private static boolean isAssigned(Field used, ReachableCode reach) {
    return !reach.settings().contains(used);
  }

  public static String nameOf(Field field) {
    return field.getDeclaringClass().getSimpleName() + "." + field.getName();
  }

  private static SettingReading current(
      Field field,
      ReachableCode reach,
      Signature signature,
      KeyScope scope,
      List<SettingReading> pinned) {
    List<Object> id = List.of(field, reach, scope.former.isOn());
    SettingReading reading = signature.readings.get(id);
    boolean holds =
        reading != null && reading.functions == scope.functions && reading.holdsButForLiveValues();
    for (SettingReading earlier : pinned) {
      if (earlier.field.equals(field)
          && earlier.reach == reach
          && earlier.holdsButForOwnChanges()) {
        reading = earlier;
        holds = true;
      }
    }
    if (reading == null || !holds || !WholeValue.areUnchanged(reading.live, scope)) {
      reading = read(field, reach, scope);
      signature.readings.put(id, reading);
    } else if (reading.isDueToBeRead()) {
      reading = readAgain(reading, scope);
      signature.readings.put(id, reading);
    }
    for (Object type : reading.types) {
      if (type instanceof ReflectedClass whole) {
        scope.code.add(whole);
      } else {
        scope.type((Class<?>) type);
      }
    }
    return reading;
  }

  /** Returns the same reading if the setting has not changed in place. */
  private static SettingReading readAgain(SettingReading last, KeyScope scope) {
    RereadRation ration = Objects.requireNonNull(last.ration);
    long start = System.nanoTime();
    SettingReading now = read(last.field, last.reach, scope);
    if (Arrays.equals(now.bytes, last.bytes)) {
      ration.spend(System.nanoTime() - start);
      return last;
    }
    if (ration.hasSkipped()) {
      scope.code.unseen.changedUnnoticed();
    }
    return now;
  }

  private static SettingReading read(Field field, ReachableCode reach, KeyScope scope) {
    // A library in a fat jar keeps its own caches and tables.
    boolean withForeign = !Authorship.isLibrary(field.getDeclaringClass(), scope.code.home());
    return read(field, reach, scope, withForeign, new HashSet<>(), List.of());
  }

  /** {@code types} and {@code live} are what an attempt that failed has brought into the key. */
  private static SettingReading read(
      Field field,
      ReachableCode reach,
      KeyScope scope,
      boolean withForeign,
      Set<Object> types,
      List<SettingReading.Live> live) {
    KeyEncoder out = KeyEncoder.keeping(64);
    out.text(ClassNames.of(field.getDeclaringClass())).text(field.getName());
    SettingContent content = new SettingContent(field, scope, reach.fieldUses(), withForeign);
    content.live.addAll(live);
    Set<Class<?>> instances = new HashSet<>();
    scope.typesMet = instances;
    scope.code.wholeTypesMet = types;
    scope.metVolatile = false;
    Object value = null;
    boolean counts = true;
    OwnChanges ownChanges = null;
    LazyValues lazies = new LazyValues(LazyWatches::inASetting);
    DeferredSink ofCall = scope.deferred;
    scope.deferred = new OfSetting(lazies);
    try {
      value = MemberAccess.read(MemberAccess.open(field, field.getDeclaringClass()), null);
      Language.Lazy clearing = Libraries.lazyClearing(field);
      if (isAssigned(field, reach)) {
        counts = false;
        content.share(SharedState.ofField(field, null), field);
      } else if (clearing != null
          && lazies.recipeOf(clearing.holderOfStatics(), clearing) instanceof Map<?, ?> inputs) {
        value = inputs.get(field);
      } else if (countsByItsInitializer(field, value, lazies)) {
        counts = false;
      } else if (reach.fieldUses().isLazy(field)) {
        counts = value != null && !OwnChanges.madeInACall(field);
        ownChanges = OwnChanges.toSingleton(field, !counts);
      } else if (!Modifier.isFinal(field.getModifiers()) || mayBeUnassigned(field, value)) {
        content.snapshots.add(ValueSnapshot.ofField(field, null, value));
      }
      counts = counts && write(field, value, content, reach, scope, out);
      counts |= content.writeShared(out);
      if (ownChanges == null && content.foreign != null && !content.foreign.roots.isEmpty()) {
        ownChanges = OwnChanges.to(content.foreign.roots);
      }
    } catch (VirtualMachineError e) {
      throw e;
    } catch (Error e) {
      // Its class cannot be initialized in this JVM, so the function cannot read it either.
      out.tag(KeyTag.LEFT_OUT);
    } catch (UnkeyableValueException refusal) {
      scope.former.refuse(); // It must not count less than the present key does.
      if (withForeign) {
        types.addAll(instances);
        SettingReading without = read(field, reach, scope, false, types, content.live);
        if (scope.untracked == null) {
          scope.code.unseen.uncounted(refusal.problem("in which a part", field.getName()));
        }
        return without;
      }
      String label = "The static field " + nameOf(field);
      scope.distrust(
          refusal.describe(
              label, field.getName(), UnkeyableValueException.Root.SETTING, scope.code.home()));
      // Results stay in this JVM, where at least assigning another object is noticed.
      out.tag(KeyTag.LINK).int32(System.identityHashCode(value));
      scope.metVolatile = true;
    } finally {
      scope.deferred = ofCall;
      scope.typesMet = null;
      scope.code.wholeTypesMet = null;
    }
    types.addAll(instances);
    return new SettingReading(
        field,
        reach,
        counts ? out.take() : NOTHING,
        List.copyOf(types),
        content.snapshots,
        content.live,
        content.shared,
        ownChanges,
        // What the function may change itself would look like a new setting.
        counts && content.hasUnwatchedParts && ownChanges == null
            ? new RereadRation(System::nanoTime)
            : null,
        lazies,
        !scope.metVolatile,
        scope.functions);
  }

  /**
   * A reading serves many calls, so it has lazy values of its own, and tells none of its closures.
   */
  private record OfSetting(LazyValues lazies) implements DeferredSink {
    @Override
    public void meet(Code code, List<@Nullable Object> captured) {}

    @Override
    public @Nullable Object recipeOf(@Nullable Object holder, Language.Lazy lazy) {
      return lazies.recipeOf(holder, lazy);
    }
  }

  /** Whether it is a lazy value that counts by its recipe, which is among the code already. */
  private static boolean countsByItsInitializer(
      Field field, @Nullable Object value, LazyValues lazies) {
    Language.Lazy inField = Libraries.lazyIn(field);
    Language.LazyCell inCell =
        Modifier.isFinal(field.getModifiers()) ? Libraries.cellOf(value) : null;
    return inField != null
        ? lazies.recipeOf(null, inField) != null
        : inCell != null && lazies.recipeOf(value, new LazyProperty(inCell, field)) != null;
  }

  /** False if nothing of the value counts. */
  private static boolean write(
      Field field,
      @Nullable Object value,
      SettingContent content,
      ReachableCode reach,
      KeyScope scope,
      KeyEncoder out) {
    Object counted = content.of(field, value);
    if (counted == SettingContent.LEFT_OUT) {
      return false;
    }
    // A constant that comes as an argument brings its own files, and the others' are not read.
    boolean byName = field.isAnnotationPresent(ByName.class) || reach.fieldUses().isUnnamed(field);
    TreeWalk walk = new TreeWalk(scope, out);
    walk.filter = content.foreign;
    walk.held("", counted, byName);
    return true;
  }

  /** A call made while a class is being initialized sees its later final fields as zero. */
  private static boolean mayBeUnassigned(Field field, @Nullable Object value) {
    return value == null
        || (field.getType().isPrimitive()
            && value.equals(Array.get(Array.newInstance(field.getType(), 1), 0)));
  }
}
