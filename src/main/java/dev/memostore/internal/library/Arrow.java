package dev.memostore.internal.library;

import java.util.Set;

final class Arrow implements Library {
  @Override
  public Set<String> plumbing() {
    return Set.of("org.apache.arrow.memory.BufferAllocator");
  }

  /** A buffer's fields hold the address of its bytes, not the bytes. */
  @Override
  public Set<String> refused() {
    return Set.of("org.apache.arrow.memory.ArrowBuf");
  }
}
