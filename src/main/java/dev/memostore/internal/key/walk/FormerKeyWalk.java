package dev.memostore.internal.key.walk;

import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.dependency.PathNames;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A walk's part in a call's <i>former key</i>: the one that the first release gave it, where that
 * counted something which is now left out, such as a meter or a dispatcher.
 *
 * <p>The former key only ever adds to the present one. So where this release counts more than the
 * first did, it finds nothing, and it cannot give a wrong hit. What it adds may lead to a whole
 * cache or container, so it gives up at a new file or after many more objects.
 */
public final class FormerKeyWalk {
  private static final int SPARE_OBJECTS = 1_000;

  /** A cycle in what is added has the whole value walked again, in another way. */
  private static final int MOST_PASSES = 4;

  /** The names of the present key's files; null while that key is being written. */
  private final @Nullable Set<String> inputs;

  private final long mostObjects;
  private long objects;
  private boolean hasLeftOut;

  /** For the present key. */
  public FormerKeyWalk() {
    this(null, Long.MAX_VALUE);
  }

  private FormerKeyWalk(@Nullable Set<String> inputs, long mostObjects) {
    this.inputs = inputs;
    this.mostObjects = mostObjects;
  }

  /** For the former key of the call that this has walked, whose key has these files. */
  public FormerKeyWalk again(List<FileState> files) {
    return new FormerKeyWalk(
        files.stream().map(file -> PathNames.of(file.path())).collect(Collectors.toSet()),
        MOST_PASSES * objects + SPARE_OBJECTS);
  }

  /** Whether the former key is being written. */
  public boolean isOn() {
    return inputs != null;
  }

  /** Whether the present key has left out something that the first release counted. */
  public boolean hasLeftOut() {
    return hasLeftOut;
  }

  boolean takesContent() {
    hasLeftOut = true;
    return isOn();
  }

  void countObject() {
    if (++objects > mostObjects) {
      refuse();
    }
  }

  void requireInput(String name) {
    if (inputs != null && !inputs.contains(name)) {
      refuse();
    }
  }

  /** Ends the former key, and does nothing to the present one. */
  public void refuse() {
    if (isOn()) {
      throw UnkeyableValueException.only("has no former key", "");
    }
  }
}
