package dev.memostore.internal.key.walk;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An object in a {@link GraphWalk}, or an unordered group of an object's parts. */
final class GraphNode {
  /** How the node was first reached, for messages. */
  final @Nullable GraphNode parent;

  final Object step;
  final int depth;
  final boolean byName;
  final boolean unordered;
  final List<GraphNode> links = new ArrayList<>(2);

  /** The object; null for a group. */
  @Nullable Object value;

  /** The body, with a marker in place of each link; later, all that is known without a cycle. */
  byte[] bytes = {};

  /**
   * Whether no cycle can be reached from here, so that {@link #bytes} stand for the whole value.
   */
  boolean closed;

  /** How many links the search for cycles has followed; negative before it gets here. */
  int followed = -1;

  /**
   * A hash of the node's surroundings. It only orders unordered links, so it need not be strong.
   */
  long colour;

  /** The node's place in the written graph; the highest number until it has one. */
  int number = Integer.MAX_VALUE;

  GraphNode(@Nullable GraphNode parent, Object step, int depth, boolean byName, boolean unordered) {
    this.parent = parent;
    this.step = step;
    this.depth = depth;
    this.byName = byName;
    this.unordered = unordered;
  }
}
