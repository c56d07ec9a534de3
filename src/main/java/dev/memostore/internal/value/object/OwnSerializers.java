package dev.memostore.internal.value.object;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.KryoSerializable;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.format.StoredType;

/**
 * Classes that tell Kryo how to store them. That is used where the usual rules refuse an object.
 */
public final class OwnSerializers {
  private OwnSerializers() {}

  public static boolean has(Class<?> type) {
    return !Jdk.owns(type)
        && !type.isHidden()
        && (KryoSerializable.class.isAssignableFrom(type)
            || type.isAnnotationPresent(DefaultSerializer.class));
  }

  /** The class as its own serializer stores it. An edit to that serializer gives another shape. */
  public static StoredType typeOf(Class<?> type) {
    DefaultSerializer named = type.getAnnotation(DefaultSerializer.class);
    StringBuilder how = new StringBuilder("own serializer");
    for (Class<?> level = named == null ? type : named.value();
        !Jdk.owns(level);
        level = level.getSuperclass()) {
      how.append(' ')
          .append(
              named == null
                  ? CodeChecksum.checksum(level, "write,read")
                  : CodeChecksum.checksum(level));
    }
    return new StoredType(
        type, new UserFormat(type, type), ClassChecksum.of(type, how.toString()), null);
  }
}
