package dev.memostore.internal.code;

import java.util.List;
import java.util.UUID;

/** Why code is untracked, and a digest that no other code has, in this JVM or another. */
final class Doubt {
  final String reason;
  final byte[] digest = new Hasher().name(UUID.randomUUID().toString()).finish();

  /** What was observed. The digest stands for as long as this stays equal. */
  final List<Object> evidence;

  Doubt(Untrackable cause, List<Object> evidence) {
    this.reason = cause.reason();
    this.evidence = evidence;
  }
}
