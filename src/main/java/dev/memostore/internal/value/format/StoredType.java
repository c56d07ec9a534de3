package dev.memostore.internal.value.format;

import dev.memostore.internal.reflect.Jdk;
import org.jspecify.annotations.Nullable;

/** How one class is stored. */
public final class StoredType {
  /** The class to name in the stored bytes: for an enum constant with a body, the enum. */
  public final Class<?> named;

  public final ValueFormat format;

  /** See {@code ClassChecksum}. Unused if the format has a tag. */
  public final int shape;

  /** Gives the object to store instead, if the class has such a thing. */
  public final @Nullable Replacer replacer;

  /** The class as its own Kryo serializer stores it, for objects that {@link #format} refuses. */
  public final @Nullable StoredType fallback;

  // Asked for each object that is written.
  public final int tag;
  public final boolean isLeaf;
  public final boolean isOfJdk;

  private volatile @Nullable SingletonFields constants;

  public interface Replacer {
    /** An object of the same class is stored as it is; any other like a value of its own. */
    @Nullable Object replace(Object value, @Nullable Object holder);
  }

  public StoredType(Class<?> named, ValueFormat format, int shape, @Nullable Replacer replacer) {
    this(named, format, shape, replacer, null);
  }

  private StoredType(
      Class<?> named,
      ValueFormat format,
      int shape,
      @Nullable Replacer replacer,
      @Nullable StoredType fallback) {
    this.fallback = fallback;
    this.named = named;
    this.format = format;
    this.shape = shape;
    this.replacer = replacer;
    this.tag = format.tag();
    this.isLeaf = format.isLeaf();
    this.isOfJdk = Jdk.owns(named);
  }

  public StoredType(Class<?> named, ValueFormat format) {
    this(named, format, 0, null);
  }

  public StoredType withFallback(StoredType other) {
    return new StoredType(named, format, shape, replacer, other);
  }

  /** Found on first need, since only writing needs them. */
  public SingletonFields constants() {
    SingletonFields known = constants;
    if (known == null) {
      if (named.isArray() || named.isHidden()) {
        known = SingletonFields.NONE;
      } else {
        known = isOfJdk ? SingletonFields.in(named, named) : SingletonFields.near(named);
      }
      constants = known;
    }
    return known;
  }
}
