package dev.memostore.internal.value.graph;

import com.esotericsoftware.kryo.Serializer;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.format.PerClass;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.StoredType;
import dev.memostore.internal.value.object.ClassChecksum;
import dev.memostore.internal.value.object.CodeChecksum;
import dev.memostore.internal.value.object.UserFormat;
import java.lang.ref.WeakReference;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The types as one codec sees them, its user's serializers included. Pins no class loader. */
final class TypeRegistry {
  private static final int RECENT_SLOTS = 256;

  private record Resolved(
      String name, WeakReference<ClassLoader> loader, WeakReference<StoredType> type) {}

  final Map<Class<?>, Supplier<? extends Serializer<?>>> userSerializers;
  private final PerClass<StoredType> types;

  /** Indexed by shape. Races are harmless: the entries are immutable, and checked before use. */
  private final @Nullable Resolved[] recent = new Resolved[RECENT_SLOTS];

  TypeRegistry(Map<Class<?>, Supplier<? extends Serializer<?>>> userSerializers) {
    this.userSerializers = userSerializers;
    this.types =
        userSerializers.isEmpty()
            ? BuiltInTypes.ALL
            : new PerClass<>() {
              @Override
              public StoredType compute(Class<?> type) {
                return withUserSerializers(type);
              }
            };
  }

  StoredType of(Class<?> type) {
    return types.get(type);
  }

  /** The type of a stored class, if it still has the stored shape. */
  StoredType resolve(String name, int shape, ClassLoader loader) {
    int slot = shape & (RECENT_SLOTS - 1);
    Resolved known = recent[slot];
    if (known != null && known.loader.refersTo(loader) && known.name.equals(name)) {
      StoredType type = known.type.get();
      if (type != null && type.shape == shape) {
        return type;
      }
    }
    StoredType type;
    try {
      type = of(Class.forName(name, false, loader));
    } catch (ClassNotFoundException e) {
      throw new RefusedValueException(
          " of the class " + name + ", which no longer exists", null, e);
    }
    if (type.fallback != null && type.fallback.shape == shape) {
      type = type.fallback;
    }
    if (type.shape != shape) {
      throw new RefusedValueException(", which has changed since it was stored", null)
          .in(type.named);
    }
    recent[slot] = new Resolved(name, new WeakReference<>(loader), new WeakReference<>(type));
    return type;
  }

  private StoredType withUserSerializers(Class<?> type) {
    Class<?> registered = mostSpecific(type);
    if (registered == null) {
      return BuiltInTypes.ALL.get(type);
    }
    if (Enum.class.isAssignableFrom(type) && !type.isEnum()) {
      return of(type.getSuperclass());
    }
    // A lambda's class, or a proxy's, cannot be found by name in another run.
    Class<?> named = type.isHidden() || Proxy.isProxyClass(type) ? registered : type;
    Class<?> serializer = Objects.requireNonNull(userSerializers.get(registered)).get().getClass();
    String how = serializer.getName() + " " + CodeChecksum.checksum(serializer);
    int shape = Jdk.owns(named) ? ClassChecksum.ofName(named, how) : ClassChecksum.of(named, how);
    return new StoredType(named, new UserFormat(registered, named), shape, null);
  }

  /** Among unrelated supertypes, a class comes before an interface, and then the name decides. */
  private @Nullable Class<?> mostSpecific(Class<?> type) {
    List<Class<?>> covering = new ArrayList<>(userSerializers.keySet());
    covering.removeIf(c -> !c.isAssignableFrom(type));
    return covering.stream()
        .filter(c -> covering.stream().noneMatch(other -> other != c && c.isAssignableFrom(other)))
        .min(
            Comparator.<Class<?>, Boolean>comparing(Class::isInterface)
                .thenComparing(Class::getName))
        .orElse(null);
  }
}
