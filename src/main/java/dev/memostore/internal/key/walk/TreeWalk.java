package dev.memostore.internal.key.walk;

import dev.memostore.internal.key.encoding.Bag;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MapEntry;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.jdk.JdkShape;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes a value by recursion, which is quick and keeps nothing for small objects. A value that is
 * cyclic or more than {@link #MAX_HEIGHT} levels high goes to a {@link GraphWalk} instead. Which of
 * the two writes a value depends on its content alone, so they need not agree on its bytes.
 */
public final class TreeWalk extends ValueWalk {
  /** Part of the format. It also bounds the stack that a key needs. */
  private static final int MAX_HEIGHT = 32;

  private static final class Written {
    final byte[] bytes;
    final int height;

    Written(byte[] bytes, int height) {
      this.bytes = bytes;
      this.height = height;
    }
  }

  private KeyEncoder out;
  private @Nullable KeyEncoder[] bodies = new KeyEncoder[4];
  private int depth;
  private int deepest;

  /** For the outline: a hash of the composite that was written last. */
  private int lastHash;

  /** How many long bodies were written or reused. */
  private int longBodies;

  // Objects with a long body in them. Any other costs no more to write again than to look up.
  private @Nullable IdentityHashMap<Object, Written> written;
  private @Nullable IdentityHashMap<Object, Written> writtenByName;

  public TreeWalk(KeyScope scope, KeyEncoder out) {
    super(scope);
    this.out = out;
  }

  @Override
  public KeyEncoder out() {
    return out;
  }

  @Override
  void composite(Object step, Object value) {
    Outline whole = outline;
    if (whole != null && !whole.enter(step)) {
      outline = null;
    }
    try {
      if (depth == 0) {
        start(value);
      } else {
        descend(value);
      }
      if (outline != null) {
        outline.leave(lastHash);
      }
    } catch (UnkeyableValueException refusal) {
      throw refusal.within(step);
    } finally {
      outline = whole;
    }
  }

  /** Past the outline's reach, an index is boxed only to name a refused element. */
  @Override
  public void element(int index, @Nullable Object value) {
    if (index < Outline.MOST_ELEMENTS || depth == 0 || value instanceof MapEntry) {
      super.element(index, value);
    } else if (!scalar(value, out) && value != null) {
      Outline whole = outline;
      outline = null;
      try {
        descend(value);
      } catch (UnkeyableValueException refusal) {
        throw refusal.within(index);
      } finally {
        outline = whole;
      }
    }
  }

  @Override
  boolean date(LocalDate date) {
    if (outline != null
        || filter != null
        || depth == MAX_HEIGHT
        || !scope.functions.spareDates
        || scope.code.mocks.isMock(date)) {
      return false;
    }
    deepest = Math.max(deepest, depth + 1);
    JdkShape.writeSealed(date, out);
    return true;
  }

  private void start(Object value) {
    KeyEncoder top = out;
    boolean topByName = byName;
    int steps = outline == null ? 0 : outline.depth();
    try {
      descend(value);
    } catch (TooDeep e) {
      out = top;
      byName = topByName;
      depth = 0;
      Arrays.fill(bodies, null);
      if (outline != null) {
        outline.backTo(steps);
      }
      byte[] digest = new GraphWalk(scope, filter, outline).digest(value, byName);
      lastHash = Arrays.hashCode(digest);
      top.tag(KeyTag.GRAPH).raw(digest);
    }
  }

  private void descend(Object value) {
    Map<Object, Written> known = byName ? writtenByName : written;
    Written before = known == null ? null : known.get(value);
    int reaches = depth + (before == null ? 1 : before.height);
    if (reaches > MAX_HEIGHT) {
      throw new TooDeep();
    }
    if (before != null) {
      deepest = Math.max(deepest, reaches);
      longBodies++;
      out.raw(before.bytes);
      lastHash = outline == null ? 0 : Arrays.hashCode(before.bytes);
      return;
    }

    KeyEncoder parent = out;
    KeyEncoder body = bodyAt(depth);
    int deepestBefore = deepest;
    int longBodiesBefore = longBodies;
    out = body;
    deepest = ++depth;
    expand(value);
    depth--;
    out = parent;
    if (body.isLong() || longBodies != longBodiesBefore) {
      longBodies++;
      byte[] bytes = body.seal();
      remember(value, new Written(bytes, deepest - depth));
      parent.raw(bytes);
      lastHash = outline == null ? 0 : Arrays.hashCode(bytes);
    } else if (outline != null) {
      byte[] bytes = body.seal();
      parent.raw(bytes);
      lastHash = Arrays.hashCode(bytes);
    } else {
      body.sealInto(parent);
    }
    deepest = Math.max(deepest, deepestBefore);
  }

  private void remember(Object value, Written result) {
    IdentityHashMap<Object, Written> known = byName ? writtenByName : written;
    if (known == null) {
      known = new IdentityHashMap<>();
      if (byName) {
        writtenByName = known;
      } else {
        written = known;
      }
    }
    known.put(value, result);
  }

  private KeyEncoder bodyAt(int level) {
    if (level == bodies.length) {
      bodies = Arrays.copyOf(bodies, MAX_HEIGHT);
    }
    KeyEncoder body = bodies[level];
    if (body == null) {
      body = KeyEncoder.hashing();
      bodies[level] = body;
    }
    return body;
  }

  @Override
  public void bag(Object[] members) {
    KeyEncoder body = out;
    Bag bag = new Bag(members.length);
    for (Object member : members) {
      out = bag.next();
      part(stepTo(member), member);
      bag.added();
    }
    bag.writeTo(body);
    out = body;
  }
}
