package dev.memostore.internal.key.walk;

import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/**
 * The SHA-1 of a graph, in time proportional to its size (and a logarithm, for sorting).
 *
 * <p>A node that reaches no cycle is its content, whether shared or copied. The others are numbered
 * breadth first and written with the numbers of their links, which describes them exactly: a ring
 * of three is not a ring of four. Unordered links are followed in the order of a hash of their
 * surroundings. Where that ties, the order is arbitrary, and the worst outcome is a miss.
 */
final class GraphDigest {
  /** How far a node's surroundings extend. Part of the format. */
  private static final int MAX_ROUNDS = 32;

  private static final Comparator<GraphNode> BY_NUMBER_THEN_COLOUR =
      Comparator.<GraphNode>comparingInt(node -> node.number)
          .thenComparingLong(node -> node.colour);

  private GraphDigest() {}

  static byte[] of(GraphNode root) {
    List<GraphNode> open = closeAllWithoutCycles(root);
    if (open.stream().anyMatch(node -> node.unordered && node.links.size() > 1)) {
      colour(open);
    }
    KeyEncoder out = KeyEncoder.hashing();
    List<GraphNode> numbered = new ArrayList<>(List.of(root));
    root.number = 0;
    for (int next = 0; next < numbered.size(); next++) {
      GraphNode node = numbered.get(next);
      if (node.unordered) {
        node.links.sort(BY_NUMBER_THEN_COLOUR);
      }
      out.raw(node.bytes).count(node.links.size());
      for (GraphNode link : node.links) {
        if (link.number == Integer.MAX_VALUE) {
          link.number = numbered.size();
          numbered.add(link);
        }
        out.count(link.number);
      }
    }
    return out.digest();
  }

  /** Searches depth first, and returns the nodes from which a cycle can be reached. */
  private static List<GraphNode> closeAllWithoutCycles(GraphNode root) {
    List<GraphNode> open = new ArrayList<>();
    KeyEncoder body = KeyEncoder.hashing();
    Deque<GraphNode> path = new ArrayDeque<>(List.of(root));
    root.followed = 0;
    for (GraphNode node; (node = path.peek()) != null; ) {
      if (node.followed < node.links.size()) {
        GraphNode link = node.links.get(node.followed++);
        if (link.followed < 0) {
          link.followed = 0;
          path.push(link);
        }
      } else {
        absorbClosedLinks(path.pop(), body);
        if (!node.closed) {
          open.add(node);
        }
      }
    }
    return open;
  }

  private static void absorbClosedLinks(GraphNode node, KeyEncoder body) {
    byte[][] parts = new byte[node.links.size()][];
    for (int i = 0; i < parts.length; i++) {
      GraphNode link = node.links.get(i);
      parts[i] = link.closed ? link.bytes : new byte[] {KeyTag.LINK};
    }
    if (node.unordered) {
      body.bag(parts);
    } else {
      body.raw(node.bytes);
      for (byte[] part : parts) {
        body.raw(part);
      }
    }
    node.bytes = body.seal();
    node.links.removeIf(link -> link.closed);
    node.closed = node.links.isEmpty();
  }

  /** Mixes each node's colour with those of its links until that tells no more nodes apart. */
  private static void colour(List<GraphNode> nodes) {
    for (GraphNode node : nodes) {
      node.colour = node.depth;
      for (byte next : node.bytes) {
        node.colour = mix(node.colour + next);
      }
    }
    long[] colours = new long[nodes.size()];
    long distinct = 0;
    for (int round = 0; round < MAX_ROUNDS; round++) {
      Arrays.setAll(colours, i -> blend(nodes.get(i)));
      for (int i = 0; i < colours.length; i++) {
        nodes.get(i).colour = colours[i];
      }
      long before = distinct;
      distinct = countDistinct(colours);
      if (distinct == before || distinct == colours.length) {
        return;
      }
    }
  }

  private static long blend(GraphNode node) {
    long colour = mix(node.colour);
    for (GraphNode link : node.links) {
      colour = node.unordered ? colour + mix(~link.colour) : mix(colour + link.colour);
    }
    return colour;
  }

  private static int countDistinct(long[] colours) {
    Arrays.sort(colours);
    int distinct = 1;
    for (int i = 1; i < colours.length; i++) {
      distinct += colours[i] == colours[i - 1] ? 0 : 1;
    }
    return distinct;
  }

  private static long mix(long value) {
    long mixed = (value ^ (value >>> 32) ^ 1) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 29)) * 0x9E3779B97F4A7C15L;
    return mixed ^ (mixed >>> 32);
  }
}
