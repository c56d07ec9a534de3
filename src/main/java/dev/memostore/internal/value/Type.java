package dev.memostore.internal.value;

import dev.memostore.internal.reflect.Jdk;
import org.jspecify.annotations.Nullable;

/** How one class is stored. */
final class Type {
  /** The class to name in the stored bytes: for an enum constant with a body, the enum. */
  final Class<?> named;

  final Format format;

  /** See {@link Shape}. Unused if the format has a tag. */
  final int shape;

  /** Gives the object to store instead, if the class has such a thing. */
  final @Nullable Replacer replacer;

  private volatile @Nullable Constants constants;

  interface Replacer {
    /** An object of the same class is stored as it is; any other like a value of its own. */
    @Nullable Object replace(Object value, @Nullable Object holder);
  }

  Type(Class<?> named, Format format, int shape, @Nullable Replacer replacer) {
    this.named = named;
    this.format = format;
    this.shape = shape;
    this.replacer = replacer;
  }

  Type(Class<?> named, Format format) {
    this(named, format, 0, null);
  }

  /** Found on first need, since only writing needs them. */
  Constants constants() {
    Constants known = constants;
    if (known == null) {
      known = Jdk.owns(named) ? Constants.in(named, named) : Constants.near(named);
      constants = known;
    }
    return known;
  }
}
