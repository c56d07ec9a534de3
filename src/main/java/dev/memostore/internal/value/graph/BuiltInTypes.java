package dev.memostore.internal.value.graph;

import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Library;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.reflect.PlainLambdas;
import dev.memostore.internal.value.format.PerClass;
import dev.memostore.internal.value.format.StoredType;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.jdk.ArrayFormat;
import dev.memostore.internal.value.jdk.BufferFormat;
import dev.memostore.internal.value.jdk.ClassFormat;
import dev.memostore.internal.value.jdk.CollectionFormat;
import dev.memostore.internal.value.jdk.CollectionViews;
import dev.memostore.internal.value.jdk.EnumFormat;
import dev.memostore.internal.value.jdk.HolderFormat;
import dev.memostore.internal.value.jdk.ScalarFormat;
import dev.memostore.internal.value.object.ClassChecksum;
import dev.memostore.internal.value.object.ConvertedFormat;
import dev.memostore.internal.value.object.FieldsFormat;
import dev.memostore.internal.value.object.HookedFormat;
import dev.memostore.internal.value.object.InstanceFields;
import dev.memostore.internal.value.object.LambdaFormat;
import dev.memostore.internal.value.object.OwnSerializers;
import dev.memostore.internal.value.object.RecordFormat;
import dev.memostore.internal.value.object.RefusedFormat;
import dev.memostore.internal.value.object.SerializationHooks;
import java.io.Externalizable;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.Buffer;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses how to store each class for which the user has registered no serializer. */
final class BuiltInTypes extends PerClass<StoredType> {
  static final BuiltInTypes ALL = new BuiltInTypes();

  private BuiltInTypes() {}

  @Override
  public StoredType compute(Class<?> type) {
    StoredType usual = byTheUsualRules(type);
    return OwnSerializers.has(type) && !Enum.class.isAssignableFrom(type)
        ? usual.withFallback(OwnSerializers.typeOf(type))
        : usual;
  }

  private StoredType byTheUsualRules(Class<?> type) {
    if (type.isArray()) {
      return described(type, new ArrayFormat(type.getComponentType()), "array", null);
    }
    if (Enum.class.isAssignableFrom(type)) {
      return type.isEnum()
          ? new StoredType(type, new EnumFormat(type), ClassChecksum.ofName(type, "enum"), null)
          : get(type.getSuperclass());
    }
    if (Jdk.owns(type)) {
      ValueFormat format = jdkFormat(type);
      if (format != null) {
        return new StoredType(type, format);
      }
    }
    Library.Conversion conversion = Libraries.first(library -> library.conversionOf(type));
    if (conversion != null) {
      return described(type, new ConvertedFormat(conversion), "converted", null);
    }
    ValueFormat live = RefusedFormat.ifLive(type);
    if (live != null) {
      return new StoredType(type, live);
    }
    StoredType.Replacer replacer = replacer(type);
    if (type.isHidden()) {
      return new StoredType(type, RefusedFormat.opaqueLambda(), 0, replacer);
    }
    ValueFormat format = Jdk.owns(type) ? closedFormat(type) : ownFormat(type);
    return described(
        type, format, format instanceof HookedFormat ? ClassChecksum.HOOKED : "", replacer);
  }

  private static StoredType described(
      Class<?> type, ValueFormat format, String how, StoredType.@Nullable Replacer replacer) {
    int shape =
        Jdk.owns(type) || type.isArray()
            ? ClassChecksum.ofName(type, how)
            : ClassChecksum.of(type, how);
    return new StoredType(type, format, shape, replacer);
  }

  private static @Nullable ValueFormat jdkFormat(Class<?> type) {
    ValueFormat format = ScalarFormat.of(type);
    if (format == null) {
      format = CollectionFormat.of(type);
    }
    if (format == null) {
      format = HolderFormat.of(type);
    }
    if (format != null) {
      return format;
    }
    if (Buffer.class.isAssignableFrom(type)) {
      return new BufferFormat();
    }
    if (type == SerializedLambda.class) {
      return new LambdaFormat();
    }
    return type == Class.class ? new ClassFormat() : null;
  }

  private static StoredType.@Nullable Replacer replacer(Class<?> type) {
    if (Jdk.owns(type) && CollectionViews.hasStandIn(type)) {
      return CollectionViews::standIn;
    }
    if (PlainLambdas.isKnown(type)) {
      return (value, holder) -> PlainLambdas.storedForm(value);
    }
    if (type == NullPointerException.class) {
      return (value, holder) -> withFixedMessage((Throwable) value);
    }
    MethodHandle writeReplace = SerializationHooks.writeReplace(type);
    return writeReplace == null
        ? null
        : (value, holder) -> SerializationHooks.call(writeReplace, value);
  }

  /** The JVM works out the message of this one exception on demand, and does not serialize it. */
  private static Throwable withFixedMessage(Throwable original) {
    Throwable copy = new NullPointerException(original.getMessage());
    copy.setStackTrace(original.getStackTrace());
    if (original.getCause() != null) {
      copy.initCause(original.getCause());
    }
    for (Throwable suppressed : original.getSuppressed()) {
      copy.addSuppressed(suppressed);
    }
    return copy;
  }

  private static ValueFormat closedFormat(Class<?> jdkType) {
    return Serializable.class.isAssignableFrom(jdkType)
        ? new HookedFormat(jdkType, List.of())
        : RefusedFormat.closed(jdkType, jdkType);
  }

  private static ValueFormat ownFormat(Class<?> type) {
    boolean hooked = !type.isRecord() && Externalizable.class.isAssignableFrom(type);
    for (Class<?> c = type; c != null && !type.isRecord(); c = c.getSuperclass()) {
      boolean closedState = Jdk.owns(c) && hasState(c);
      if (closedState && !Serializable.class.isAssignableFrom(c)) {
        return RefusedFormat.closed(type, c);
      }
      hooked |= closedState || SerializationHooks.streamsItself(c);
    }
    List<Field> fields = new ArrayList<>();
    for (Field field : InstanceFields.of(type)) {
      if (isOursToStore(field, type, hooked)) {
        if (!field.trySetAccessible()) {
          return RefusedFormat.closed(type, field.getDeclaringClass());
        }
        fields.add(field);
      }
    }
    if (hooked) {
      return new HookedFormat(type, fields);
    }
    if (!type.isRecord()) {
      return new FieldsFormat(type, fields, SerializationHooks.readResolve(type));
    }
    ValueFormat format = RecordFormat.of(type, fields, SerializationHooks.readResolve(type));
    return format == null ? RefusedFormat.closed(type, type) : format;
  }

  /** The fields of the two skeletons are a change counter and cached views. */
  private static boolean hasState(Class<?> jdkType) {
    return jdkType != AbstractList.class
        && jdkType != AbstractMap.class
        && !InstanceFields.declaredBy(jdkType).isEmpty();
  }

  /**
   * A transient field is left to the hooks of its class or a subclass. Without any, nothing would
   * restore it, so it is stored like any other.
   */
  private static boolean isOursToStore(Field field, Class<?> type, boolean hooked) {
    Class<?> owner = field.getDeclaringClass();
    boolean isTransient = Modifier.isTransient(field.getModifiers());
    if (isTransient && hasHookFor(owner, type)) {
      return false;
    }
    if (!hooked) {
      return true;
    }
    if (Externalizable.class.isAssignableFrom(type)) {
      return !hasHookFor(owner, type);
    }
    return isTransient
        || (!Serializable.class.isAssignableFrom(owner)
            && SerializationHooks.readResolve(type) == null);
  }

  /** Whether a class from {@code type} up to {@code owner} has a hook that restores fields. */
  private static boolean hasHookFor(Class<?> owner, Class<?> type) {
    for (Class<?> c = type; owner.isAssignableFrom(c); c = c.getSuperclass()) {
      if (!Serializable.class.isAssignableFrom(c)) {
        return false;
      }
      if (SerializationHooks.streamsItself(c)) {
        return true;
      }
      for (Method method : c.getDeclaredMethods()) {
        if ((method.getName().equals("readResolve") && method.getParameterCount() == 0)
            || (method.getName().equals("readExternal") && method.getParameterCount() == 1)) {
          return true;
        }
      }
    }
    return false;
  }
}
