package dev.memostore.internal.key.shape;

import dev.memostore.ByName;
import dev.memostore.NotKey;
import dev.memostore.internal.code.Code;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.key.jdk.SpecialTypes;
import dev.memostore.internal.library.Libraries;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * An instance field that counts.
 *
 * @param name its name in the key
 * @param plumbing whether its declared type is left out, so that null is left out too
 * @param isNewPlumbing whether the first release took that type for data
 * @param countsAsNull whether it counts as null whatever it holds
 * @param late not null if using its object may fill it
 */
record KeyedField(
    Field field,
    String name,
    boolean byName,
    boolean plumbing,
    boolean isNewPlumbing,
    boolean countsAsNull,
    LateFields.@Nullable Reader late) {
  /** The fields that one class declares, by name, without those that are left out. */
  static List<KeyedField> declaredBy(Class<?> owner) {
    return declaredBy(owner, false);
  }

  /** With {@code asFormerly}, also the derived ones that the first release counted. */
  static List<KeyedField> declaredBy(Class<?> owner, boolean asFormerly) {
    Map<String, KeyedField> slots = new TreeMap<>();
    int captured = 0;
    for (Field field : owner.getDeclaredFields()) {
      if (counts(field, asFormerly)) {
        // A captured variable goes by position, so that renaming it changes nothing.
        boolean isCaptured = field.isSynthetic() && field.getName().startsWith("val$");
        String name = isCaptured ? "val$" + captured++ : field.getName();

        // Only an obfuscator gives two fields one name.
        slots.put(
            slots.containsKey(name) ? name + ":" + field.getType().getName() : name,
            of(field, name));
      }
    }
    return new ArrayList<>(slots.values());
  }

  static KeyedField of(Field field, String name) {
    return new KeyedField(
        MemberAccess.open(field, field.getDeclaringClass()),
        name,
        field.isAnnotationPresent(ByName.class),
        SpecialTypes.isForPlumbing(field),
        !field.getType().isPrimitive() && SpecialTypes.isNewPlumbing(field.getType()),
        Libraries.any(library -> library.countsAsNull(field) || library.isOutlet(field)),
        LateFields.readerOf(field));
  }

  /** Whether the first release counted more of the class's fields. */
  static boolean hadMoreIn(Class<?> owner) {
    for (Field field : owner.getDeclaredFields()) {
      if (isDerived(field, false) && counts(field, true)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isDerived(Field field, boolean asFormerly) {
    return Libraries.any(
        library -> (!asFormerly || library.isAsInFirstRelease()) && library.isDerived(field));
  }

  private static boolean counts(Field field, boolean asFormerly) {
    return (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
        && !field.isAnnotationPresent(NotKey.class)
        && !isDerived(field, asFormerly)
        && (!isOuter(field) || OuterInstanceUse.isRead(field));
  }

  /** Whether this is an inner class's reference to its enclosing instance. */
  private static boolean isOuter(Field field) {
    return field.isSynthetic() && field.getName().startsWith("this$");
  }

  /** For a field of some code's {@code this}, whose enclosing object counts as it does itself. */
  void writeRead(Object owner, Code code, ValueSink sink) {
    Object outer = isOuter(field) ? MemberAccess.read(field, owner) : null;
    if (outer == null || sink.isSelf(outer)) {
      write(owner, true, sink);
    } else {
      sink.receiver(field, outer, code);
    }
  }

  void write(Object owner, ValueSink sink) {
    write(owner, false, sink);
  }

  private void write(Object owner, boolean isReceiver, ValueSink sink) {
    if (!countsAsNull
        && late == null
        && sink.takesBareNumbers()
        && sink.out().number(field, owner)) {
      return;
    }
    Object value = valueIn(owner, isReceiver, sink);
    if (value == null && plumbing && !(isNewPlumbing && sink.takesFormerContent())) {
      sink.out().tag(KeyTag.LEFT_OUT);
    } else if (value != null && isOuter(field) && sink.isSelf(value)) {
      sink.out().tag(KeyTag.SELF);
    } else {
      sink.held(field, value, byName);
    }
  }

  private @Nullable Object valueIn(Object owner, boolean isReceiver, ValueSink sink) {
    Object value = MemberAccess.read(field, owner);
    Object counted =
        countsAsNull ? null : late != null ? late.read(owner, isReceiver, sink) : value;
    boolean isAsItIs =
        counted == value || (field.getType().isPrimitive() && Objects.equals(counted, value));
    return isAsItIs || sink.takesFormerContent() ? value : counted;
  }
}
