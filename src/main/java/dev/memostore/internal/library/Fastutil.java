package dev.memostore.internal.library;

final class Fastutil implements Library {
  @Override
  public boolean isUnordered(Class<?> type) {
    String name = type.getName();
    return name.startsWith("it.unimi.dsi.fastutil.")
        && name.contains("Open")
        && !name.contains("Linked")
        && (name.endsWith("HashSet") || name.endsWith("HashMap"));
  }
}
