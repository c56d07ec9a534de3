package dev.memostore.spring;

import org.jspecify.annotations.Nullable;

/** A key together with the code that is called. */
final class MethodKey {
  final Object key;
  final String stamp;

  MethodKey(Object key, String stamp) {
    this.key = key;
    this.stamp = stamp;
  }

  static Object addressOf(Object key) {
    return key instanceof MethodKey generated ? generated.key : key;
  }

  /** Empty if the method is unknown. */
  static String stampOf(Object key) {
    return key instanceof MethodKey generated ? generated.stamp : "";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MethodKey generated && key.equals(generated.key);
  }

  @Override
  public int hashCode() {
    return key.hashCode();
  }

  @Override
  public String toString() {
    return key.toString();
  }
}
