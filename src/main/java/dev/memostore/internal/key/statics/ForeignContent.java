package dev.memostore.internal.key.statics;

import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.key.jdk.JdkFormats;
import dev.memostore.internal.key.jdk.JdkShape;
import dev.memostore.internal.key.jdk.SpecialTypes;
import dev.memostore.internal.key.shape.HandleShape;
import dev.memostore.internal.key.shape.KeyShapes;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.key.walk.WalkFilter;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.Jdk;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The objects in one static field whose code is not followed: a library's, and most of the JDK's.
 * Nothing tells which of their fields matter, so all count, but for the parts that are no input.
 */
final class ForeignContent implements WalkFilter {
  /** The objects that were handed to the walk. */
  final List<Object> roots = new ArrayList<>();

  private final Field setting;
  private final KeyScope scope;
  private final List<SettingReading.Live> live;

  ForeignContent(Field setting, KeyScope scope, List<SettingReading.Live> live) {
    this.setting = setting;
    this.scope = scope;
    this.live = live;
  }

  /** Whether some of the object's state belongs to code that is not followed. */
  boolean isForeign(Object value) {
    Class<?> type = value.getClass();
    if (type.isHidden()
        || value instanceof Enum<?>
        || !(Jdk.owns(type) || ReachableCode.counts(type))) {
      return false;
    }
    for (Class<?> level = type; !Jdk.owns(level); level = level.getSuperclass()) {
      if ((Authorship.isLibrary(level, scope.code.home()) || isStandard(level))
          && (level == type || declaresState(level))) {
        return true;
      }
    }
    return Jdk.owns(type) || value instanceof Proxy || StaticKinds.hasJdkState(type);
  }

  /**
   * In a fat jar, the package of {@code scala.Some} is too short to tell that it is a library's.
   */
  private static boolean isStandard(Class<?> type) {
    return Libraries.anyLanguage(language -> language.owns(type));
  }

  private static boolean declaresState(Class<?> type) {
    return Arrays.stream(type.getDeclaredFields())
        .anyMatch(field -> !Modifier.isStatic(field.getModifiers()));
  }

  /**
   * Whether a foreign object counts. If it should and cannot, this warns.
   *
   * @param holder the field that it is in; null for a container
   */
  boolean admits(Object value, @Nullable Field holder) {
    Class<?> type = value.getClass();
    HandleShape handle = KeyShapes.handleOf(type);
    if (handle != null) {
      scope.code.unseen.server(handle.problem());
      return false;
    }
    if (ThreadBound.counts(type, holder)) {
      roots.add(value);
      return true;
    }
    if (StaticKinds.isInert(type)
        || (holder != null
            && UnseededGenerators.isGenerator(type)
            && UnseededGenerators.includes(holder))) {
      return false;
    }
    boolean isUnreadable =
        value instanceof Proxy || SpecialTypes.refusedAs(type) != null || JdkShape.isOpaque(value);
    if (isUnreadable) {
      // What a final field holds follows from its initializer, whose code counts.
      if (value instanceof Proxy
          || StaticKinds.isSource(type)
          || (holder != null && !Modifier.isFinal(holder.getModifiers()))) {
        String name = value instanceof Proxy ? "proxy" : type.getName();
        scope.code.unseen.uncounted(
            holder == null || holder.equals(setting)
                ? "which is a " + name
                : "which holds a " + name + " in its field " + holder.getName());
      }
      return false;
    }
    roots.add(value);
    return true;
  }

  @Override
  public boolean write(Object value, ValueSink sink) {
    Class<?> type = value.getClass();
    HandleShape handle = KeyShapes.handleOf(type);
    if (scope.functions.ruleFor(value) != null
        || StaticKinds.speaksForItself(value)
        || handle != null) {
      new WholeValue(value, scope, live).write(sink);
    } else if (ThreadBound.isOne(value) && roots.contains(value)) {
      sink.out().tag(KeyTag.JDK_VALUE).text("ThreadLocal");
      sink.part(".get()", ThreadBound.valueOf(value));
    } else if (value instanceof DateTimeFormatter formatter) {
      JdkFormats.writeLayoutAndZone(formatter, sink);
    } else if (type.isHidden() && !(value instanceof Serializable)) {
      writePlainLambda(value, sink);
    } else if ((StaticKinds.isInert(type) && !SpecialTypes.isCounter(type))
        || (JdkShape.isOpaque(value) && !StaticKinds.isSource(type))) {
      sink.out().tag(KeyTag.LEFT_OUT);
    } else {
      return false;
    }
    return true;
  }

  private void writePlainLambda(Object lambda, ValueSink sink) {
    sink.out().tag(KeyTag.CAPTURED);
    Class<?> host = lambda.getClass().getNestHost();
    if (!Modifier.isFinal(setting.getModifiers())
        && !Jdk.owns(host)
        && !Authorship.isLibrary(host, scope.code.home())) {
      sink.wholeType(
          host); // No initializer made it, and nothing tells which of the class's lambdas it is.
    }
    for (Field field : lambda.getClass().getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers()) && field.trySetAccessible()) {
        sink.held(".captured", MemberAccess.read(field, lambda), false);
      }
    }
  }
}
