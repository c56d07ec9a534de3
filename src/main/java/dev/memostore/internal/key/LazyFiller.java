package dev.memostore.internal.key;

import dev.memostore.internal.code.ReachableCode;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A completed call, in which a lazy value was filled. */
public interface LazyFiller {
  ReachableCode code();

  /** Its state and arguments. */
  List<@Nullable Object> values();

  /** The answer tells whether the files, properties and variables that it read are unchanged. */
  BooleanSupplier watchOutside();
}
