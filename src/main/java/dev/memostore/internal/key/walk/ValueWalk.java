package dev.memostore.internal.key.walk;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.code.ReflectedClass;
import dev.memostore.internal.dependency.PathNames;
import dev.memostore.internal.key.Decorator;
import dev.memostore.internal.key.Subject;
import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyShape;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MapEntry;
import dev.memostore.internal.key.encoding.NumberArrays;
import dev.memostore.internal.key.encoding.PartialValue;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.key.shape.KeyShapes;
import dev.memostore.internal.key.shape.ObjectShape;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What both ways of walking a value do with each object. A walk serves one thread and one key. */
abstract class ValueWalk implements ValueSink {
  /** An object of which only the fields that the reachable code reads count. */
  private static final class Receiver implements PartialValue {
    private final Object object;
    private final ObjectShape shape;
    private final Code code;

    Receiver(Object object, ObjectShape shape, Code code) {
      this.code = code;
      this.object = object;
      this.shape = shape;
    }

    @Override
    public void write(ValueSink sink) {
      shape.writeRead(object, code, sink, null);
    }
  }

  /** So many objects are written before their classes are worth remembering. */
  private static final int FEW_OBJECTS = 16;

  public final KeyScope scope;

  /** Whether the walk is below a {@code @ByName}. */
  public boolean byName;

  public @Nullable WalkFilter filter;

  /** If not null, receives the parts that are written. */
  public @Nullable Outline outline;

  private int objects;

  /** The classes met so far that are no plumbing and have no key function. */
  private @Nullable IdentityHashMap<Class<?>, KeyShape> ordinary;

  ValueWalk(KeyScope scope) {
    this.scope = scope;
  }

  /** Writes a date as {@link #composite} would, only sooner, or else returns false. */
  boolean date(LocalDate date) {
    return false;
  }

  /** Writes a part that is not a scalar. */
  abstract void composite(Object step, Object value);

  @Override
  public final void part(Object step, @Nullable Object value) {
    if (!scalar(value, out()) && value != null) {
      composite(step, value);
    }
  }

  @Override
  public void element(int index, @Nullable Object value) {
    part(value instanceof MapEntry ? "" : Integer.valueOf(index), value);
  }

  final boolean scalar(@Nullable Object value, KeyEncoder out) {
    return (scope.functions.spareScalars || value == null || scope.functions.ruleFor(value) == null)
        && out.scalar(value);
  }

  @Override
  public final void held(Object step, @Nullable Object value, boolean markedByName) {
    if (value instanceof LocalDate date && date(date)) {
      return;
    }
    if (outline != null && value != null) {
      outline.notice(step, value);
    }
    if (scalar(value, out()) || value == null) {
      if (outline != null && step instanceof Field && outline.enter(step)) {
        outline.leave(Objects.hashCode(value));
      }
      return;
    }
    if (ordinaryShapeOf(value) == null
        && isPlumbing(value)
        && !(KeyShapes.isNewPlumbing(value.getClass()) && takesFormerContent())) {
      out().tag(KeyTag.LEFT_OUT);
      return;
    }
    boolean outer = byName;
    byName |= markedByName;
    composite(step, value);
    byName = outer;
  }

  private @Nullable KeyShape ordinaryShapeOf(Object value) {
    return ordinary == null ? null : ordinary.get(value.getClass());
  }

  @Override
  public final boolean takesBareNumbers() {
    return outline == null && scope.functions.spareScalars;
  }

  @Override
  public final boolean takesFormerContent() {
    // In a static field, the first release did not look into a library's objects.
    return scope.code.unseen.setting == null && scope.former.takesContent();
  }

  @Override
  public final void hasNoFormerKey() {
    scope.former.refuse();
  }

  private boolean isPlumbing(Object value) {
    return KeyShapes.isPlumbing(value.getClass()) && scope.functions.ruleFor(value) == null;
  }

  @Override
  public final void receiver(Object step, Object value, Code code) {
    ObjectShape shape = plainShapeOf(value);
    held(step, shape == null ? value : new Receiver(value, shape, code), false);
  }

  /** The shape of an object that is keyed by its fields alone, or null. */
  public final @Nullable ObjectShape plainShapeOf(Object value) {
    return scope.functions.ruleFor(value) == null
            && !scope.code.mocks.isMock(value)
            && KeyShapes.ofReceiver(value.getClass()) instanceof ObjectShape shape
            && shape.isPlain()
        ? shape
        : null;
  }

  /** Writes the body of a composite. */
  final void expand(Object value) {
    if (scope.code.unseen.setting == null) {
      scope.former.countObject();
    }
    try {
      KeyShape known = ordinaryShapeOf(value);
      KeyFunctions.Rule rule = known == null ? scope.functions.ruleFor(value) : null;
      if (known == null && value instanceof PartialValue part) {
        part.write(this);
      } else if (scope.code.mocks.isMock(value)) {
        writeMock(value);
      } else if (filter != null && filter.write(value, this)) {
        return;
      } else if (rule != null) {
        apply(rule, value);
      } else {

        (known != null ? known : learnShapeOf(value)).write(value, this);
      }
    } catch (UnkeyableValueException | TooDeep e) {
      throw e;
    } catch (RuntimeException | LinkageError e) {
      throw UnkeyableValueException.threw("reading it", e);
    }
  }

  private KeyShape learnShapeOf(Object value) {
    KeyShape shape = KeyShapes.of(value.getClass());
    if (ordinary == null && ++objects > FEW_OBJECTS) {
      ordinary = new IdentityHashMap<>();
    }
    if (ordinary != null && !isPlumbing(value)) {
      ordinary.put(value.getClass(), shape);
    }
    return shape;
  }

  private void writeMock(Object mock) {
    changeable();
    scope.distrust(
        "A mock of "
            + mock.getClass().getName()
            + " is in the key, and what a mock answers is never stored. Use a real object where results are to be kept.");
    out().tag(KeyTag.MOCK);
    NumberArrays.write(scope.code.mocks.identityOf(mock), out());
  }

  private void apply(KeyFunctions.Rule rule, Object value) {
    Object key;
    try {
      key = rule.function().apply(value);
    } catch (RuntimeException e) {
      throw UnkeyableValueException.threw("the key function for " + rule.type().getSimpleName(), e);
    }
    // Subclasses can behave differently, but a generated one has no lasting name.
    Class<?> type = Hierarchy.written(value.getClass());
    boolean named = ReachableCode.counts(type) && !type.isHidden() && !(value instanceof Proxy);
    if (named) {
      type(type);
    }
    // The JDK's and the user's objects can change. This library's stand for constants.
    scope.metVolatile |= named || !rule.type().getPackageName().equals("dev.memostore");
    out().tag(KeyTag.KEY_FUNCTION).text(ClassNames.of(named ? type : rule.type()));
    if (key == null || !rule.type().isInstance(key)) {
      part(".key()", key);
    } else if (!out().scalar(key)) {
      // A function may return its own type, and is not applied again.
      KeyShapes.of(key.getClass()).write(key, this);
    }
  }

  @Override
  public final void type(Class<?> type) {
    scope.type(type);
  }

  @Override
  public final void wholeType(Class<?> type) {
    type(type);
    if (ReachableCode.counts(type)) {
      scope.code.add(ReflectedClass.of(type));
    }
  }

  @Override
  public final void wrapped(Object target, Class<?>[] interfaces) {
    changeable();
    out().tag(KeyTag.DECORATOR).flag(false);
    if (plainShapeOf(target) == null) {
      part("", target);
      return;
    }
    Class<?> type = Hierarchy.written(target.getClass());
    List<Code> methods = WrappedMethods.heedingState(type, interfaces);
    for (Code method : methods) {
      scope.code.addReader(method);
    }
    if (methods.isEmpty()) {
      type(type);
      out().tag(KeyTag.NO_STATE).text(ClassNames.of(type));
    } else {
      receiver("", target, methods.get(0));
    }
  }

  @Override
  public final void code(Code code) {
    changeable();
    scope.code.add(code);
  }

  @Override
  public final void closure(Code code, List<@Nullable Object> captured) {
    code(code);
    scope.deferred.meet(code, captured);
  }

  @Override
  public final @Nullable Object recipeOf(@Nullable Object holder, Language.Lazy lazy) {
    return scope.deferred.recipeOf(holder, lazy);
  }

  @Override
  public final void fingerprint(Code code) {
    out().raw(scope.fingerprint(code));
  }

  @Override
  public final void path(Path path) {
    String name = PathNames.of(path);
    out().text(name);
    if (!byName) {
      scope.input(path, name);
    }
  }

  @Override
  public final void decorator(Decorator decorator) {
    Object behind = decorator.behind();
    out().tag(KeyTag.DECORATOR).flag(behind instanceof Subject);
    if (behind instanceof Subject subject) {
      scope.refer(subject, out());
    } else {
      changeable();
      part("", behind);
    }
  }

  @Override
  public final boolean reads(Code code, Field field) {
    return scope.code.reads(code, field);
  }

  @Override
  public final boolean isSelf(Object value) {
    changeable();
    return value == scope.self;
  }

  @Override
  public final boolean isThirdParty(Class<?> type) {
    return Authorship.isThirdParty(type, scope.code.home());
  }

  @Override
  public final boolean isByName() {
    return byName;
  }

  @Override
  public final void changeable() {
    scope.metVolatile = true;
  }

  @Override
  public final boolean acceptsUnseen() {
    return scope.code.unseen.isAccepted();
  }

  @Override
  public final void unseen(String problem) {
    scope.code.unseen.server(problem);
  }

  @Override
  public final void unknownServer(String kind) {
    scope.code.unseen.unknownServer(kind);
  }

  @Override
  public final void warn(String problemAndFix) {
    scope.code.unseen.warn(problemAndFix);
  }

  static Object stepTo(@Nullable Object member) {
    return member instanceof MapEntry ? "" : "[*]";
  }

  /** Ends a recursive walk of a value that is cyclic, or too deep for it. */
  static final class TooDeep extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TooDeep() {
      super(null, null, false, false);
    }
  }
}
