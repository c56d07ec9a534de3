package dev.memostore.internal.key;

import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Map;

/** A class of the JDK, or the part of a user's object that it inherits from one. */
final class JdkShape implements Shape {
  private final Class<?> type;
  private final boolean collection;

  JdkShape(Class<?> type) {
    this.type = type;
    this.collection = Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
  }

  /** Whether a subclass's own fields are all there is to it. */
  static boolean addsNothing(Class<?> base) {
    if (base.getName().startsWith("java.util.Abstract") && base.getEnclosingClass() == null) {
      return true;
    }
    for (Class<?> level = base; level != null; level = level.getSuperclass()) {
      for (Field field : level.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          return KnownTypes.isPlumbing(base);
        }
      }
    }
    // Reflection hides the fields of a few classes, such as AccessibleObject.
    return base == Object.class || Modifier.isAbstract(base.getModifiers());
  }

  @Override
  public void write(Object value, Sink sink) {
    if (collection) {
      JdkCollections.write(value, type, sink);
    } else if (type == Object.class) {
      sink.out().tag(Tag.OBJECT);
    } else if (!JdkValues.write(value, type, sink)) {
      if (!Serializable.class.isAssignableFrom(type)) {
        throw Refusal.ofType(type.getName());
      }
      SerialForm.write(value, sink);
      if (value instanceof Throwable thrown) {
        sink.part(".getMessage()", thrown.getMessage()); // The JVM's own are not serialized.
      }
    }
  }
}
