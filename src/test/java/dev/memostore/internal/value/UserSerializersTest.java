package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.bytes;
import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.InputChunked;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.io.OutputChunked;
import com.esotericsoftware.kryo.serializers.CollectionSerializer;
import com.esotericsoftware.kryo.serializers.FieldSerializer;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.ColumnType;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.columns.Column;

class UserSerializersTest {
  static class Node {
    final Thread unstorable = Thread.currentThread();
    String origin = "computed";
    Object next;
  }

  static final class Leaf extends Node {}

  static class NodeSerializer extends Serializer<Node> {
    @Override
    public void write(Kryo kryo, Output out, Node node) {
      kryo.writeClassAndObject(out, node.next);
    }

    @Override
    public Node read(Kryo kryo, Input in, Class<? extends Node> type) {
      Node node = kryo.newInstance(type);
      kryo.reference(node);
      node.origin = getClass().getSimpleName();
      node.next = kryo.readClassAndObject(in);
      return node;
    }
  }

  static final class LeafSerializer extends NodeSerializer {}

  private static ValueCodec with(Class<?> type, Supplier<? extends Serializer<?>> serializer) {
    return new ValueCodec(Map.of(type, serializer));
  }

  @Test
  void aSerializerCoversSubclassesAndKeepsCycles() {
    Node node = new Leaf();
    node.next = Collections.singletonList(node);
    Node copy = copy(with(Node.class, NodeSerializer::new), node);
    assertThat(copy).isInstanceOf(Leaf.class);
    assertThat(((List<?>) copy.next).get(0)).isSameAs(copy);
  }

  @Test
  void theMostSpecificSerializerWins() {
    ValueCodec codec =
        new ValueCodec(Map.of(Node.class, NodeSerializer::new, Leaf.class, LeafSerializer::new));
    assertThat(copy(codec, List.of(new Node(), new Leaf())))
        .extracting(node -> node.origin)
        .containsExactly("NodeSerializer", "LeafSerializer");
  }

  static final class Shouting extends Serializer<String> {
    @Override
    public void write(Kryo kryo, Output out, String text) {
      out.writeString(text.toUpperCase(Locale.ROOT));
    }

    @Override
    public String read(Kryo kryo, Input in, Class<? extends String> type) {
      return in.readString();
    }
  }

  @Test
  void aSerializerWinsOverOursEvenForPlainValues() {
    ValueCodec codec = with(String.class, Shouting::new);
    assertThat(copy(codec, "a")).isEqualTo("A");
    assertThat(copy(codec, List.of("a"))).containsExactly("A");
  }

  static final class Point {
    int x;
    Integer y;
    List<String> names;
  }

  /** Builds on a serializer of Kryo's, which in turn asks Kryo for others. */
  static final class PointSerializer extends Serializer<Point> {
    @Override
    public void write(Kryo kryo, Output out, Point point) {
      OutputChunked chunks = new OutputChunked(out, 16);
      kryo.writeObject(chunks, point, new FieldSerializer<>(kryo, Point.class));
      chunks.endChunk();
    }

    @Override
    public Point read(Kryo kryo, Input in, Class<? extends Point> type) {
      InputChunked chunks = new InputChunked(in, 16);
      Point point = kryo.readObject(chunks, Point.class, new FieldSerializer<>(kryo, Point.class));
      chunks.nextChunk();
      return point;
    }
  }

  @Test
  void kryosOwnSerializersAndStreamsWorkInsideOne() {
    Point point = new Point();
    point.x = 1;
    point.y = 2;
    point.names = Collections.singletonList("a name of several chunks");
    assertThat(copy(with(Point.class, PointSerializer::new), List.of(point, 3)))
        .usingRecursiveComparison()
        .isEqualTo(List.of(point, 3));
    List<Object> list = new ArrayList<>(Arrays.asList(1, null, 2));
    assertThat(copy(with(ArrayList.class, CollectionSerializer::new), list)).isEqualTo(list);
  }

  @Test
  void addingRemovingOrSwappingASerializerIsAMiss() {
    ValueCodec custom = with(Point.class, PointSerializer::new);
    byte[] ours = bytes(new Point());
    byte[] theirs = bytes(custom, new Point(), LOADER);
    byte[] node = bytes(with(Node.class, NodeSerializer::new), new Node(), LOADER);
    assertThatThrownBy(() -> read(custom, ours, LOADER)).hasMessageContaining("has changed");
    assertThatThrownBy(() -> read(CODEC, theirs, LOADER)).hasMessageContaining("has changed");
    assertThatThrownBy(() -> read(with(Node.class, LeafSerializer::new), node, LOADER))
        .hasMessageContaining("has changed");
  }

  @Test
  void aFailureDoesNotPoisonTheNextCall() {
    ValueCodec codec = with(Node.class, NodeSerializer::new);
    Node node = new Node();
    node.next = new StringReader("");
    assertThatThrownBy(() -> copy(codec, node)).hasMessageContaining("java.io.StringReader");
    node.next = "text";
    byte[] bytes = bytes(codec, node, LOADER);
    assertThatThrownBy(() -> codec.read(bytes, 0, bytes.length - 1, LOADER))
        .isInstanceOf(IOException.class);
    assertThat(copy(codec, node).next).isEqualTo("text");
  }

  @Test
  void aSerializerMayUseTheCodecItself() {
    AtomicReference<ValueCodec> codec = new AtomicReference<>();
    class Nesting extends NodeSerializer {
      @Override
      public void write(Kryo kryo, Output out, Node node) {
        node.next = node.next == null ? null : RoundTrip.copy(codec.get(), node.next);
        super.write(kryo, out, node);
      }
    }
    codec.set(with(Node.class, Nesting::new));
    Node node = new Node();
    node.next = new Leaf();
    assertThat(copy(codec.get(), node).next).isInstanceOf(Leaf.class);
  }

  @Test
  void shortLivedThreadsShareOneKryo() throws InterruptedException {
    Set<Kryo> used = ConcurrentHashMap.newKeySet();
    class Noting extends NodeSerializer {
      @Override
      public void write(Kryo kryo, Output out, Node node) {
        used.add(kryo);
        super.write(kryo, out, node);
      }
    }
    ValueCodec codec = with(Node.class, Noting::new);
    for (int i = 0; i < 20; i++) {
      Thread thread = new Thread(() -> copy(codec, new Node()));
      thread.start();
      thread.join();
    }
    assertThat(used).hasSize(1);
  }

  /** The example of docs/results.md. */
  static final class TableSerializer extends Serializer<Table> {
    @Override
    public void write(Kryo kryo, Output out, Table table) {
      out.writeString(table.name());
      out.writeInt(table.columnCount());
      for (Column<?> column : table.columns()) {
        out.writeString(column.name());
        out.writeString(column.type().name());
        kryo.writeClassAndObject(out, new ArrayList<>(column.asList()));
      }
    }

    @Override
    public Table read(Kryo kryo, Input in, Class<? extends Table> type) {
      Table table = Table.create(in.readString());
      for (int left = in.readInt(); left > 0; left--) {
        String name = in.readString();
        Column<?> column = ColumnType.valueOf(in.readString()).create(name);
        ((List<?>) kryo.readClassAndObject(in)).forEach(column::appendObj);
        table.addColumns(column);
      }
      return table;
    }
  }

  @Test
  void aSerializerWinsOverWhatIsKnownOfALibrary() {
    Table table =
        Table.create(
            "t",
            IntColumn.create("n", 2, 1).appendMissing(),
            StringColumn.create("s", "a", "b", ""));
    assertThat(RoundTrip.bytes(with(Table.class, TableSerializer::new), table, RoundTrip.LOADER))
        .isNotEqualTo(RoundTrip.bytes(table));

    Table copy = copy(with(Table.class, TableSerializer::new), table);
    assertThat(copy.sortOn("n").print()).isEqualTo(table.sortOn("n").print());
  }

  @Test
  void aMethodThatThisKryoLacksIsReportedAsAClashOfVersions() {
    class BuiltForAnotherKryo extends NodeSerializer {
      @Override
      public void write(Kryo kryo, Output out, Node node) {
        throw new NoSuchMethodError("Output.writeNode");
      }
    }
    assertThatThrownBy(() -> copy(with(Node.class, BuiltForAnotherKryo::new), new Node()))
        .hasMessageContainingAll(
            "versions of libraries clash", "Output.writeNode", "kryo-", "Align the versions")
        .hasMessageNotContaining("a serializer for");
  }
}
