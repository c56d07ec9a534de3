package dev.memostore.internal.code.reach;

import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.code.classfile.UntrackableException;
import java.util.List;
import java.util.UUID;

/** Why code is untracked, and a digest that no other code has, in this JVM or another. */
public final class UntrackedCode {
  public final String reason;
  public final byte[] digest = new CodeHasher().name(UUID.randomUUID().toString()).finish();

  /** What was observed. The digest stands for as long as this stays equal. */
  final List<Object> evidence;

  public UntrackedCode(UntrackableException cause, List<Object> evidence) {
    this.reason = cause.reason();
    this.evidence = evidence;
  }
}
