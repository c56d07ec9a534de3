package dev.memostore.internal.key;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Turns a deep or cyclic value into {@link Node}s, breadth first and without recursion. */
final class GraphWalk extends Walk {
  /** No object may be further than this from the argument by its shortest path. */
  static final int MAX_DEPTH = 100_000;

  private final Encoder body = Encoder.hashing();
  private final IdentityHashMap<Object, Node> nodes = new IdentityHashMap<>();
  private final IdentityHashMap<Object, Node> nodesByName = new IdentityHashMap<>();
  private final Deque<Node> pending = new ArrayDeque<>();
  private Node current = new Node(null, "", 0, false, false);

  GraphWalk(Scope scope) {
    super(scope);
  }

  byte[] digest(Object value, boolean startByName) {
    byName = startByName;
    Node root = nodeFor("", value);
    for (Node node; (node = pending.poll()) != null; ) {
      current = node;
      byName = node.byName;
      try {
        visit(node);
      } catch (Refusal refusal) {
        for (Node at = node; at != null; at = at.parent) {
          refusal.within(at.step);
        }
        throw refusal;
      }
    }
    return GraphDigest.of(root);
  }

  private void visit(Node node) {
    if (node.depth > MAX_DEPTH) {
      throw Refusal.only(
          "is nested more than 100,000 levels deep",
          "Hold a long chain in a list, or implement Keyed on its class.");
    }
    expand(Objects.requireNonNull(node.value));
    node.bytes = body.seal();
  }

  @Override
  public Encoder out() {
    return body;
  }

  @Override
  void composite(Object step, Object value) {
    body.tag(Tag.LINK);
    current.links.add(nodeFor(step, value));
  }

  @Override
  public void bag(Object[] members) {
    Node bag = new Node(current, "", current.depth, byName, true);
    List<byte[]> scalars = new ArrayList<>();
    Encoder one = Encoder.keeping(16);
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

  private Node nodeFor(Object step, Object value) {
    Map<Object, Node> known = byName ? nodesByName : nodes;
    Node node = known.get(value);
    if (node == null) {
      node = new Node(current, step, current.depth + 1, byName, false);
      node.value = value;
      known.put(value, node);
      pending.add(node);
    }
    return node;
  }
}
