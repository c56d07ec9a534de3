package dev.memostore.internal.key.shape;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyShape;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MapEntry;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.key.jdk.JdkCollections;
import dev.memostore.internal.key.jdk.JdkShape;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Library;
import dev.memostore.internal.reflect.Jdk;
import java.io.Externalizable;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A class outside the JDK: its name, its fields, what it inherits from the JDK and, if it has
 * {@code transient} fields that may hold its real content, what its serialization hooks say that
 * is.
 */
public final class ObjectShape implements KeyShape {
  private final Class<?> type;
  private final List<KeyedField> slots = new ArrayList<>();
  private final byte[] layout;
  private final @Nullable JdkShape base;
  private final List<Method> writers = new ArrayList<>();
  private final @Nullable Method replacer;
  private final boolean unordered;
  private final boolean isItsReplacement;
  private final boolean hidesElements;
  private final List<KeyedField> transientContent = new ArrayList<>();

  /** Null unless the first release counted more fields. */
  private final @Nullable ObjectShape former;

  ObjectShape(Class<?> type) {
    this(type, false);
  }

  private ObjectShape(Class<?> type, boolean asFormerly) {
    this.type = type;
    List<Class<?>> levels = new ArrayList<>();
    Class<?> level = type;
    for (; !Jdk.owns(level); level = level.getSuperclass()) {
      levels.add(level);
    }
    base = JdkShape.addsNothing(level) ? null : new JdkShape(level);

    KeyEncoder names = KeyEncoder.hashing().text(ClassNames.of(type));
    boolean hasTransients = false;
    boolean hadMore = false;
    for (Class<?> owner : levels) {
      for (KeyedField slot : KeyedField.declaredBy(owner, asFormerly)) {
        slots.add(slot);
        names.text(slot.name());
      }
      hasTransients |= hasTransients(owner);
      hadMore |= !asFormerly && KeyedField.hadMoreIn(owner);
    }
    former = hadMore ? new ObjectShape(type, true) : null;
    layout = names.digest();

    unordered = Libraries.any(library -> library.isUnordered(type));
    isItsReplacement = Libraries.any(library -> library.isItsReplacement(type));
    boolean hooked = hasTransients && Serializable.class.isAssignableFrom(type) && !unordered;
    replacer = hooked ? findReplacer(levels) : null;
    if (hooked) {
      findWriters(levels);
    }
    hidesElements =
        hasTransients
            && base == null
            && writers.isEmpty()
            && (Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type));
    if (hasTransients && isPlain()) {
      TransientContent.of(levels)
          .forEach(field -> transientContent.add(KeyedField.of(field, field.getName())));
    }
  }

  /** Whether the fields are all there is, so that some of them can stand for the object. */
  public boolean isPlain() {
    return base == null && replacer == null && writers.isEmpty() && !unordered && !hidesElements;
  }

  @Override
  public void write(Object value, ValueSink sink) {
    if (former != null && sink.takesFormerContent()) {
      former.write(value, sink);
      return;
    }
    sink.type(type);
    Object replacement = replacer == null ? value : MemberAccess.call(replacer, value);
    if (replacement == value || !isItsReplacement) {
      sink.out().tag(KeyTag.OBJECT).raw(layout);
      writeFields(value, sink);
      writeTransientContent(value, sink);
      if (base != null) {
        base.write(value, sink);
      }
    }
    if (replacement != value) {
      sink.out().tag(KeyTag.REPLACED);
      sink.part("", replacement);
    } else if (unordered) {
      sink.bag(membersOfUnordered(value));
    } else if (hidesElements) {
      JdkCollections.inOrder(JdkCollections.membersOf(value), sink);
    } else {
      for (int i = 0; i < writers.size(); i++) {
        HookRecorder.record(writers.get(i), value, sink);
      }
    }
  }

  /**
   * Writes the class and only the fields that the reachable code reads.
   *
   * @param labels if given, receives what each field is called, by the offset where it ends
   */
  public void writeRead(
      Object value, Code code, ValueSink sink, @Nullable Map<Integer, String> labels) {
    sink.type(type);
    sink.out().tag(KeyTag.RECEIVER).text(ClassNames.of(type));
    for (KeyedField slot : slots) {
      if (sink.reads(code, slot.field())) {
        sink.out().tag(KeyTag.FIELD).text(slot.name());
        slot.writeRead(value, code, sink);
        if (labels != null) {
          labels.put(sink.out().size(), "field " + slot.field().getName());
        }
      }
    }
    writeTransientContent(value, sink);
    sink.out().tag(KeyTag.END);
  }

  private void writeTransientContent(Object value, ValueSink sink) {
    for (int i = 0; i < transientContent.size(); i++) {
      KeyedField slot = transientContent.get(i);
      if (sink.isThirdParty(slot.field().getDeclaringClass())) {
        sink.out().tag(KeyTag.FIELD).text(slot.name());
        slot.write(value, sink);
      }
    }
  }

  private void writeFields(Object value, ValueSink sink) {
    for (int i = 0; i < slots.size(); i++) {
      slots.get(i).write(value, sink);
    }
  }

  private static boolean hasTransients(Class<?> owner) {
    for (Field field : owner.getDeclaredFields()) {
      int modifiers = field.getModifiers();
      if (Modifier.isTransient(modifiers)
          && !Modifier.isStatic(modifiers)
          && !field.isSynthetic()) {
        return true;
      }
    }
    return false;
  }

  private void findWriters(List<Class<?>> levels) {
    boolean external = Externalizable.class.isAssignableFrom(type);
    for (Class<?> owner : levels) {
      Method writer =
          external
              ? declared(owner, "writeExternal", ObjectOutput.class)
              : declared(owner, "writeObject", ObjectOutputStream.class);
      if (writer != null && (!external || writers.isEmpty())) {
        writers.add(writer);
      }
    }
  }

  private @Nullable Method findReplacer(List<Class<?>> levels) {
    for (Class<?> owner : levels) {
      Method method = declared(owner, "writeReplace");
      if (method != null) {
        return owner == type || !Modifier.isPrivate(method.getModifiers()) ? method : null;
      }
    }
    return null;
  }

  private static @Nullable Method declared(Class<?> owner, String name, Class<?>... parameters) {
    try {
      Method method = owner.getDeclaredMethod(name, parameters);
      return Modifier.isStatic(method.getModifiers()) ? null : MemberAccess.open(method, owner);
    } catch (NoSuchMethodException e) {
      return null;
    }
  }

  private static Object[] membersOfUnordered(Object table) {
    try {
      for (Library library : Libraries.ALL) {
        List<Map.Entry<?, ?>> entries = library.entriesOf(table);
        if (entries != null) {
          return entries.stream()
              .map(entry -> new MapEntry(entry.getKey(), entry.getValue()))
              .toArray();
        }
      }
    } catch (ReflectiveOperationException e) {
      throw UnkeyableValueException.threw(
          "listing its entries", Objects.requireNonNullElse(e.getCause(), e));
    }
    return JdkCollections.membersOf(table);
  }
}
