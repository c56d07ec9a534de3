package dev.memostore.internal.key.statics;

import static dev.memostore.internal.key.statics.StaticKinds.isContainer;
import static dev.memostore.internal.key.statics.StaticKinds.isMutableValue;
import static dev.memostore.internal.key.statics.StaticKinds.isSerializableLambda;

import dev.memostore.ByName;
import dev.memostore.Keyed;
import dev.memostore.NotKey;
import dev.memostore.internal.code.FieldUses;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MapEntry;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.PartialValue;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.key.jdk.JdkCollections;
import dev.memostore.internal.key.jdk.JdkFormats;
import dev.memostore.internal.key.jdk.SpecialTypes;
import dev.memostore.internal.key.shape.HandleShape;
import dev.memostore.internal.key.shape.KeyShapes;
import dev.memostore.internal.key.shape.LazyRecipe;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.Immutables;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What counts of the value in one static field, and the snapshots that tell whether it has changed.
 *
 * <p>A static field is not chosen as an argument is, and often holds things that play no part in a
 * result. So what cannot count is left out, not refused. Immutable values count whole, the user's
 * objects by the fields that the code reads, containers by their members unless the code changes
 * them, and the rest as {@link ForeignContent} says.
 */
final class SettingContent {
  /** How many values in containers are compared on every call. It bounds what a hit costs. */
  private static final int MOST_WATCHED = 256;

  /** Fields this near to the static one are compared in any case: config.database.url. */
  private static final int NEAR = 3;

  static final PartialValue LEFT_OUT =
      new PartialValue() {
        @Override
        public void write(ValueSink sink) {
          sink.out().tag(KeyTag.LEFT_OUT);
        }
      };

  final List<ValueSnapshot> snapshots = new ArrayList<>();
  final List<SettingReading.Live> live = new ArrayList<>();
  final List<SettingReading.SharedPart> shared = new ArrayList<>(0);

  /** Null if foreign objects count by their class alone. */
  final @Nullable ForeignContent foreign;

  /**
   * Whether the field holds a singleton, whose constructor is among the code and so seems to change
   * it.
   */
  private final boolean isLazy;

  private final Field setting;
  private final KeyScope scope;
  private final FieldUses uses;
  private final IdentityHashMap<Object, PartialValue> parts = new IdentityHashMap<>();
  private int budget = MOST_WATCHED;

  /** Whether it has a part that can change in place, and that no snapshot covers. */
  boolean hasUnwatchedParts;

  /** How a value was come to. */
  private static final class Route {
    /** Whether the code changes the containers here, or a library may read all fields. */
    final boolean changed;

    final boolean whole;

    /** Whether a change to the way here would be noticed, and how many steps it has. */
    final boolean watched;

    final int depth;

    Route(boolean changed, boolean whole, boolean watched, int depth) {
      this.changed = changed;
      this.whole = whole;
      this.watched = watched;
      this.depth = depth;
    }
  }

  SettingContent(Field setting, KeyScope scope, FieldUses uses, boolean withForeign) {
    this.foreign = withForeign ? new ForeignContent(setting, scope, live) : null;
    this.setting = setting;
    this.isLazy = uses.isLazy(setting);
    this.scope = scope;
    this.uses = uses;
  }

  /** What to write for the value of a static field. */
  @Nullable Object of(Field field, @Nullable Object value) {
    Route route = new Route(changesContentOf(field), uses.handsOut(field), !isLazy, 0);
    // As a value, a constant is its name. Here is where its fields count.
    boolean isConstant = field.isEnumConstant() && value != null && !(value instanceof Keyed);
    return isConstant
        ? new Content(Objects.requireNonNull(value), route)
        : ofField(field, value, route);
  }

  private boolean changesContentOf(Field field) {
    return !isLazy && uses.changesContentOf(field);
  }

  private @Nullable Object ofField(Field field, @Nullable Object value, Route route) {
    if (value == null) {
      return SpecialTypes.isForPlumbing(field) && !countsFormerly(field.getType())
          ? LEFT_OUT
          : null;
    }
    // Another could be assigned, so one that hides its parts must be refused.
    boolean mustBeKnown =
        !Modifier.isFinal(field.getModifiers())
            && (value instanceof DateTimeFormatter
                || isSerializableLambda(value)
                || StaticLambdas.isKnown(value));
    return mustBeKnown ? new WholeValue(value, scope, live) : of(value, route, field);
  }

  private @Nullable Object of(@Nullable Object value, Route route, @Nullable Field holder) {
    if (value == null) {
      return null;
    }
    Class<?> type = value.getClass();
    boolean hasKeyFunction = scope.functions.ruleFor(value) != null;
    if (!hasKeyFunction && KeyShapes.isPlumbing(type)) {
      return !(value instanceof Proxy) && countsFormerly(type) ? partOf(value, route) : LEFT_OUT;
    }
    if (hasKeyFunction
        || isKeyedWhole(value)
        || StaticLambdas.wasPutThereLater(value, setting.getDeclaringClass())) {
      boolean isPlain =
          !hasKeyFunction && Jdk.owns(type) && (value instanceof String || value instanceof Number);
      return isPlain ? value : new WholeValue(value, scope, live);
    }
    boolean isPlainData =
        isContainer(value) || isMutableValue(value) || value instanceof DateTimeFormatter;
    boolean isOwnCache =
        route.changed
            && (StaticKinds.inheritsMembers(value)
                || Libraries.anyLanguage(language -> language.isMutableContainer(type)));
    if (foreign != null
        && !isPlainData
        && !isOwnCache
        && foreign.isForeign(value)
        && foreign.admits(value, holder)) {
      return value;
    }
    // Reading a map that is in access order changes it.
    boolean counts =
        (isContainer(value) || isMutableValue(value))
            ? !route.changed
                && !(value instanceof LinkedHashMap<?, ?> && Jdk.isInAccessOrder(value))
            : value instanceof DateTimeFormatter
                || isSerializableLambda(value)
                || (ReachableCode.counts(type) && !(value instanceof Proxy));
    if (!counts
        && isPlainData
        && route.changed
        && route.watched
        && holder != null
        && uses.usesContentOf(holder)) {
      share(SharedState.ofContent(value, uses.fillsAsACache(holder)), holder);
    }
    return counts ? partOf(value, route) : LEFT_OUT;
  }

  /**
   * Whether the former key is being written, and the first release counted such plumbing by its
   * class.
   */
  private boolean countsFormerly(Class<?> type) {
    return KeyShapes.isNewPlumbing(type) && scope.takesFormerSetting(setting);
  }

  private PartialValue partOf(Object value, Route route) {
    PartialValue part = parts.get(value);
    if (part == null) {
      part = new Content(value, route);
      parts.put(value, part);
    }
    return part;
  }

  /** Counts a part that the code both uses and changes, by {@link SharedState}'s rule. */
  void share(SharedState state, Field holder) {
    if (shared.stream().noneMatch(part -> state.equals(part.state()))) {
      shared.add(new SettingReading.SharedPart(state, holder.getName(), state.read(scope)));
    }
  }

  /** Writes those parts, apart from the rest so that blank ones leave no mark. False if all are. */
  boolean writeShared(KeyEncoder out) {
    List<byte[]> parts = new ArrayList<>();
    for (SettingReading.SharedPart part : shared) {
      byte[] digest = part.digest();
      if (digest != null) {
        parts.add(KeyEncoder.keeping(48).text(part.name()).raw(digest).take());
      }
    }
    if (!parts.isEmpty()) {
      out.bag(parts.toArray(new byte[0][]));
    }
    return !parts.isEmpty();
  }

  private boolean isKeyedWhole(Object value) {
    HandleShape handle = KeyShapes.handleOf(value.getClass());
    return StaticKinds.speaksForItself(value)
        || scope.code.mocks.isMock(value)
        || (handle != null && handle.isDatabase() && foreign != null)
        || Immutables.sizeIfImmutable(value) >= 0;
  }

  /** Whether there is room to compare so many more values on every call. */
  private boolean affords(int values, Route route) {
    boolean fits = route.watched && values <= budget;
    budget -= fits ? values : 0;
    return fits;
  }

  /** One mutable object. A walk may write it more than once, and its snapshots are taken once. */
  private final class Content implements PartialValue, JdkCollections.View {
    private final Object value;
    private final Route route;
    private boolean isWatched;
    private boolean isSnapped;

    Content(Object value, Route route) {
      this.value = value;
      this.route = route;
    }

    @Override
    public void write(ValueSink sink) {
      if (isMutableValue(value)) {
        snapContent();
        sink.part("", value);
      } else if (isContainer(value)) {
        snapContent();
        writeMembers(sink);
      } else if (value instanceof DateTimeFormatter formatter) {
        JdkFormats.writeLayoutAndZone(formatter, sink);
      } else if (value.getClass().isHidden()) {
        StaticLambdas.warnIfUncounted(value, setting, scope);
        writeCaptured(sink);
      } else {
        writeFields(sink);
      }
    }

    private void snapContent() {
      if (!isSnapped) {
        isSnapped = true;
        isWatched = affords(Math.max(1, ValueSnapshot.sizeOf(value)), route);
        if (isWatched) {
          snapshots.add(ValueSnapshot.ofContent(value));
        } else if (route.watched && route.depth <= NEAR) {
          snapshots.add(ValueSnapshot.ofSize(value));
        }
        hasUnwatchedParts |= !isWatched && !StaticKinds.isReadOnly(value);
      }
    }

    @Override
    public @Nullable Object of(@Nullable Object member) {
      return SettingContent.this.of(
          member, new Route(route.changed, route.whole, isWatched, NEAR + 1), null);
    }

    private void writeMembers(ValueSink sink) {
      boolean isJdkCollection =
          (value instanceof Collection<?> || value instanceof Map<?, ?>)
              && Jdk.owns(value.getClass());
      @Nullable Object[] found =
          isJdkCollection ? JdkCollections.membersOf(value) : ValueSnapshot.partsOf(value);
      Object[] members = new Object[found.length];
      for (int i = 0; i < members.length; i++) {
        members[i] =
            found[i] instanceof MapEntry pair
                ? new MapEntry(of(pair.key), of(pair.value))
                : of(found[i]);
      }
      if (value.getClass().getName().startsWith("java.util.AbstractMap$") && isJdkCollection) {
        sink.bag(members); // A view of Map.of, whose order differs from run to run.
      } else if (isJdkCollection) {
        JdkCollections.write(value, value.getClass(), members, this, sink);
      } else {
        sink.out().tag(KeyTag.COLLECTION);
        JdkCollections.inOrder(members, sink);
      }
    }

    /** A plain lambda's code counts where it is written. What it does to a container is unknown. */
    private void writeCaptured(ValueSink sink) {
      List<@Nullable Object> captured = new ArrayList<>();
      SerializedLambda ofJdk = isSerializableLambda(value) ? Lambdas.describe(value) : null;
      sink.out().tag(KeyTag.CAPTURED).text(ofJdk == null ? "" : ofJdk.getImplMethodName());
      for (int i = 0; ofJdk != null && i < ofJdk.getCapturedArgCount(); i++) {
        captured.add(ofJdk.getCapturedArg(i));
      }
      for (Field field : value.getClass().getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers()) && ofJdk == null && field.trySetAccessible()) {
          captured.add(MemberAccess.read(field, value));
        }
      }
      Route inside = new Route(true, false, route.watched, route.depth + 1);
      for (Object one : captured) {
        sink.part(".captured", SettingContent.this.of(one, inside, null));
      }
    }

    /** The code seems to assign a lazy field, but one that was filled before is a setting. */
    private List<Field> fieldsThatCount(Class<?> type, ValueSink sink) {
      List<Field> unassigned = uses.settingsOf(type, route.whole);
      List<Field> fields = uses.fieldsOfSingleton(type, route.whole);
      fields.removeIf(
          field -> {
            Language.Lazy lazy = Libraries.lazyIn(field);
            return lazy != null
                ? sink.recipeOf(value, lazy) != null && !unassigned.contains(field)
                : (!isLazy && !unassigned.contains(field) && Libraries.lazyClearing(field) == null)
                    || Libraries.ofLanguage(language -> language.laziesFlaggedBy(field)) != null;
          });
      return fields;
    }

    private void shareAssignedFields(Class<?> type, List<Field> counted) {
      for (Field field : isWatched ? uses.fieldsOfSingleton(type, false) : List.<Field>of()) {
        if (!counted.contains(field) && uses.usesValueOf(field) && StaticKinds.mayBeShared(field)) {
          share(SharedState.ofField(field, value), field);
        }
      }
    }

    private void writeFields(ValueSink sink) {
      Class<?> type = Hierarchy.written(value.getClass());
      sink.type(type);
      sink.out().tag(KeyTag.OBJECT).text(ClassNames.of(type));
      List<Field> fields = fieldsThatCount(type, sink);
      boolean isFirst = !isSnapped;
      if (isFirst) {
        isSnapped = true;
        isWatched = (route.watched && route.depth < NEAR) || affords(fields.size(), route);
        shareAssignedFields(type, fields);
      }
      for (Field field : fields) {
        if (field.isAnnotationPresent(NotKey.class) || !field.trySetAccessible()) {
          continue;
        }
        // What filling a lazy value changes counts as it was before.
        Language.Lazy lazy = Libraries.lazyIn(field);
        Language.Lazy clearing = Libraries.lazyClearing(field);
        boolean isUnfilled = lazy != null && sink.recipeOf(value, lazy) != null;
        Object member =
            clearing != null && sink.recipeOf(value, clearing) instanceof Map<?, ?> inputs
                ? inputs.get(field)
                : isUnfilled ? null : MemberAccess.read(field, value);
        if (isFirst && clearing == null && !isUnfilled && !Modifier.isFinal(field.getModifiers())) {
          if (isWatched) {
            snapshots.add(ValueSnapshot.ofField(field, value, member));
          } else {
            hasUnwatchedParts = true;
          }
        }
        Route onward =
            new Route(
                changesContentOf(field),
                route.whole || uses.handsOut(field),
                isWatched,
                route.depth + 1);
        // A captured variable's field has the variable's name, which may change freely.
        sink.out().tag(KeyTag.FIELD).text(field.isSynthetic() ? "" : field.getName());
        Object recipe = LazyRecipe.orValue(member, value, field, false, sink);
        sink.held(
            field,
            recipe != member ? recipe : ofField(field, member, onward),
            field.isAnnotationPresent(ByName.class));
      }
    }
  }
}
