package dev.memostore.internal.value.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.internal.reflect.Jdk;
import java.io.Externalizable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.zip.CRC32;

/**
 * A checksum of all that a class's stored bytes depend on. It is stored with the class's name, and
 * if it differs on reading, the read fails: the bytes might mean something else now.
 */
public final class ClassChecksum {
  public static final String HOOKED = "hooks";

  private static final String HOOKS = "writeObject,readObject,writeExternal,readExternal";

  private ClassChecksum() {}

  /** {@code how} names the way in which the class is stored. */
  public static int of(Class<?> type, String how) {
    StringBuilder text = new StringBuilder(how);
    for (Field field : InstanceFields.of(type)) {
      text.append(Modifier.isTransient(field.getModifiers()) ? "; transient " : "; ")
          .append(field.getGenericType().getTypeName())
          .append(' ')
          .append(field.getDeclaringClass().getName())
          .append('.')
          .append(field.getName());
    }
    for (Class<?> c = type; !Jdk.owns(c) && c.getSuperclass() != null; c = c.getSuperclass()) {
      text.append("; extends ").append(c.getGenericSuperclass().getTypeName());
      if ((c.isAnonymousClass() || c.isLocalClass()) && !c.isRecord()) {
        // Such classes are numbered, so an edit can give this name to another one.
        text.append(" code ").append(CodeChecksum.checksum(c));
      } else if (how.equals(HOOKED) && writesItsOwnBytes(c)) {
        text.append(" hooks ").append(CodeChecksum.checksum(c, HOOKS));
      }
    }
    return ofName(type, text.toString());
  }

  /** For a class whose fields do not matter. */
  public static int ofName(Class<?> type, String how) {
    CRC32 crc = new CRC32();
    crc.update((type.getName() + " " + how).getBytes(UTF_8));
    return (int) crc.getValue();
  }

  private static boolean writesItsOwnBytes(Class<?> type) {
    return Externalizable.class.isAssignableFrom(type) || SerializationHooks.streamsItself(type);
  }
}
