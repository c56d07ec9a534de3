package dev.memostore.internal.key.statics;

import dev.memostore.NotKey;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.Immutables;
import java.io.File;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Takes the digest of the plain data in a value: the JDK's values and containers, enums and
 * records. It brings no code or file into a key, so one digest can serve every function.
 */
final class PlainData {
  private static final int DEEPEST = 8;

  /** Past this many values, containers count by their size. */
  private int budget = 100_000;

  private final KeyScope scope;

  private PlainData(KeyScope scope) {
    this.scope = scope;
  }

  /** Null for a blank value: null, zero, false, an empty container, or an array of such. */
  static byte @Nullable [] digestOf(@Nullable Object value, KeyScope scope) {
    return isBlank(value, DEEPEST)
        ? null
        : KeyEncoder.hashing().raw(new PlainData(scope).bytesOf(value, DEEPEST)).digest();
  }

  private static boolean isBlank(@Nullable Object value, int depth) {
    if (value == null) {
      return true;
    }
    Class<?> element = value.getClass().getComponentType();
    if (element != null && element.isPrimitive()) {
      return isAllZero(value, element);
    } else if (value instanceof Object[] array) {
      return depth > 0 && Arrays.stream(array).allMatch(member -> isBlank(member, depth - 1));
    } else if (StaticKinds.isContainer(value)) {
      return ValueSnapshot.sizeOf(value) == 0
          || (!(value instanceof Collection<?> || value instanceof Map<?, ?>)
              && depth > 0
              && isBlank(ValueSnapshot.partsOf(value), depth - 1));
    }
    return Jdk.owns(value.getClass())
        && (value instanceof Number number
            ? number.doubleValue() == 0
            : value instanceof BitSet bits
                ? bits.isEmpty()
                : value instanceof AtomicBoolean flag
                    ? !flag.get()
                    : value.equals(false) || value.equals('\0'));
  }

  /** Piece by piece, since a sieve may take most of the heap. */
  private static boolean isAllZero(Object array, Class<?> element) {
    int length = Array.getLength(array);
    int piece = Math.min(length, 4096);
    Object zeros = Array.newInstance(element, piece);
    Object copy = Array.newInstance(element, piece);
    for (int from = 0; from < length; from += Math.min(piece, length - from)) {
      System.arraycopy(array, from, copy, 0, Math.min(piece, length - from));
      if (!Objects.deepEquals(copy, zeros)) {
        return false;
      }
    }
    return true;
  }

  private byte[] bytesOf(@Nullable Object value, int depth) {
    KeyEncoder out = KeyEncoder.keeping(32);
    if (out.scalar(value) || value == null) {
      return out.take();
    }
    if (value instanceof Enum<?> constant) {
      out.tag(KeyTag.ENUM).text(constant.name());
    } else if (StaticKinds.isContainer(value) && depth > 0) {
      writeMembers(value, depth, out);
    } else if (value instanceof Record && depth > 0) {
      writeComponents(value, depth, out);
    } else if (isOfOnePiece(value)) {
      out.raw(WholeValue.bytesOf(value, true, scope));
    } else {
      out.tag(KeyTag.LEFT_OUT);
    }
    return out.take();
  }

  private static boolean isOfOnePiece(Object value) {
    return StaticKinds.isMutableValue(value)
        || value instanceof Path
        || value.getClass() == File.class
        || (value instanceof Comparable<?>
            && Jdk.owns(value.getClass())
            && Immutables.sizeIfImmutable(value) >= 0);
  }

  private void writeMembers(Object container, int depth, KeyEncoder out) {
    int size = ValueSnapshot.sizeOf(container);
    out.tag(KeyTag.COLLECTION).count(size);
    if (size > budget) {
      return;
    }
    budget -= size;
    @Nullable Object[] parts = ValueSnapshot.partsOf(container);
    int width = container instanceof Map<?, ?> ? 2 : 1;
    byte[][] members = new byte[parts.length / width][];
    for (int i = 0; i < members.length; i++) {
      KeyEncoder member = KeyEncoder.keeping(32);
      for (int part = 0; part < width; part++) {
        member.bytes(bytesOf(parts[width * i + part], depth - 1));
      }
      members[i] = member.take();
    }
    if ((container instanceof Map<?, ?> || container instanceof Set<?>)
        && !(container instanceof LinkedHashMap<?, ?> || container instanceof LinkedHashSet<?>)) {
      out.bag(members);
    } else {
      Arrays.stream(members).forEach(out::bytes);
    }
  }

  private void writeComponents(Object record, int depth, KeyEncoder out) {
    out.tag(KeyTag.OBJECT);
    for (Field field : record.getClass().getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())
          && !field.isAnnotationPresent(NotKey.class)
          && field.trySetAccessible()) {
        out.bytes(bytesOf(MemberAccess.read(field, record), depth - 1));
      }
    }
  }
}
