package dev.memostore.internal.key.walk;

import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns a deep or cyclic value into {@link GraphNode}s, breadth first and without recursion. */
final class GraphWalk extends ValueWalk {
  /** No object may be further than this from the argument by its shortest path. */
  static final int MAX_DEPTH = 100_000;

  private final KeyEncoder body = KeyEncoder.hashing();
  private final IdentityHashMap<Object, GraphNode> nodes = new IdentityHashMap<>();
  private final IdentityHashMap<Object, GraphNode> nodesByName = new IdentityHashMap<>();
  private final Deque<GraphNode> pending = new ArrayDeque<>();
  private GraphNode current = new GraphNode(null, "", 0, false, false);

  /** Gets whole nodes, since steps are not taken in order here. */
  private final @Nullable Outline ofNodes;

  GraphWalk(KeyScope scope, @Nullable WalkFilter filter, @Nullable Outline outline) {
    super(scope);
    this.filter = filter;
    this.ofNodes = outline;
  }

  byte[] digest(Object value, boolean startByName) {
    byName = startByName;
    GraphNode root = nodeFor("", value);
    for (GraphNode node; (node = pending.poll()) != null; ) {
      current = node;
      byName = node.byName;
      try {
        visit(node);
      } catch (UnkeyableValueException refusal) {
        for (GraphNode at = node; at != null; at = at.parent) {
          refusal.within(at.step);
        }
        throw refusal;
      }
    }
    return GraphDigest.of(root);
  }

  private void visit(GraphNode node) {
    if (node.depth > MAX_DEPTH) {
      throw UnkeyableValueException.only(
          "is nested more than 100,000 levels deep",
          "Hold a long chain in a list, or implement Keyed on its class.");
    }
    expand(Objects.requireNonNull(node.value));
    node.bytes = body.seal();
    if (ofNodes != null) {
      ofNodes.add(node, Arrays.hashCode(node.bytes));
    }
  }

  @Override
  public KeyEncoder out() {
    return body;
  }

  @Override
  void composite(Object step, Object value) {
    body.tag(KeyTag.LINK);
    current.links.add(nodeFor(step, value));
  }

  @Override
  public void bag(Object[] members) {
    GraphNode bag = new GraphNode(current, "", current.depth, byName, true);
    List<byte[]> scalars = new ArrayList<>();
    KeyEncoder one = KeyEncoder.keeping(16);
    for (Object member : members) {
      if (scalar(member, one)) {
        scalars.add(one.take());
      } else {
        bag.links.add(nodeFor(stepTo(member), member));
      }
    }
    body.bag(scalars.toArray(new byte[0][]));
    current.links.add(bag);
  }

  private GraphNode nodeFor(Object step, Object value) {
    Map<Object, GraphNode> known = byName ? nodesByName : nodes;
    GraphNode node = known.get(value);
    if (node == null) {
      node = new GraphNode(current, step, current.depth + 1, byName, false);
      node.value = value;
      known.put(value, node);
      pending.add(node);
    }
    return node;
  }
}
