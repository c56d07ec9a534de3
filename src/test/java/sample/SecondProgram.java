package sample;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.google.gson.JsonParser;
import dev.memostore.MemoStore;
import dev.memostore.Named;
import java.awt.image.BufferedImage;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.StringColumn;

/**
 * A program with each form of payload and value that the second release added. The sample of format
 * 2 holds its class files, and those must keep running and hitting.
 */
public final class SecondProgram {
  record Row(String name, int number, double share, LocalDate day) {}

  /** Its lambda cannot be stored, so its own serializer is used. */
  static final class Rule implements KryoSerializable {
    IntSupplier limit = () -> 5;

    @Override
    public void write(Kryo kryo, Output out) {
      out.writeInt(limit.getAsInt());
    }

    @Override
    public void read(Kryo kryo, Input in) {
      int stored = in.readInt();
      limit = () -> stored;
    }
  }

  private static final Map<String, Object> OPTIONS = new HashMap<>();
  private static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "none");

  private SecondProgram() {}

  public static void main(String[] places) throws Exception {
    Calls.run(
        places,
        calls -> {
          records(calls, calls.store);
          settings(calls, calls.store);
          pipelines(calls, calls.store);
          values(calls, calls.store);
          Observed.calls(calls);
        });
  }

  private static void records(Calls calls, MemoStore store) throws Exception {
    calls.print("record", () -> store.named("record").call(SecondProgram::useAllKinds));
    for (String content : List.of("one", "two")) {
      Files.writeString(Path.of("switched.txt"), content);
      calls.print(
          "variant " + content,
          () -> store.named("variant").call(() -> Files.readString(Path.of("switched.txt"))));
    }
  }

  private static List<Object> useAllKinds() throws Exception {
    Files.writeString(Path.of("written.txt"), "written");
    return List.of(
        Files.readString(Path.of("in.txt")),
        Files.exists(Path.of("missing.txt")),
        new File("folder").list().length,
        System.getProperty("sample.unset", "no property"),
        System.getenv("SAMPLE_UNSET") == null);
  }

  private static void settings(Calls calls, MemoStore store) throws Exception {
    OPTIONS.clear();
    OPTIONS.put("row", new Row("a", 1, 0.5, LocalDate.EPOCH));
    OPTIONS.put("days", List.of(DayOfWeek.MONDAY));
    calls.print(
        "changed setting",
        () ->
            store
                .named("options")
                .call(() -> OPTIONS.putIfAbsent("limit", 10) + " " + OPTIONS.get("row")));
    TENANT.set("east");
    calls.print("thread's value", () -> store.named("tenant").call(() -> TENANT.get()));
    TimeZone.setDefault(TimeZone.getTimeZone("Asia/Tokyo"));
    calls.print(
        "default zone", () -> store.named("zone").call(() -> ZoneId.systemDefault().getId()));
  }

  private static void pipelines(Calls calls, MemoStore store) throws Exception {
    calls.print(
        "stream",
        () -> {
          try (Stream<Object> all =
              withoutCode(store, "stream").stream(
                  () -> Stream.concat(rows(1_500).stream(), Stream.of(new StringBuilder("end"))))) {
            return all.map(String::valueOf).toList().hashCode();
          }
        });
    calls.print(
        "loop", () -> withoutCode(store, "loop").iterate(1L, 10, (state, i) -> state * 2 + i));
    Path page = Path.of("site", "index.html");
    Files.deleteIfExists(page);
    calls.print(
        "restored outputs",
        () -> {
          withoutCode(store, "site")
              .outputs(Path.of("site"))
              .restoreOutputs()
              .run(
                  () -> {
                    Files.createDirectories(Path.of("site"));
                    Files.writeString(Path.of("site", "index.html"), "page");
                  });
          return Files.readString(page);
        });
  }

  private static List<Row> rows(int count) {
    return IntStream.range(0, count)
        .mapToObj(n -> new Row("r" + n % 7, n, n / 4.0, LocalDate.ofEpochDay(n % 5)))
        .toList();
  }

  private static void values(Calls calls, MemoStore store) throws Exception {
    calls.print("rows", () -> withoutCode(store, "rows").call(() -> rows(300)).equals(rows(300)));
    calls.print("own serializer", () -> withoutCode(store, "own").call(Rule::new).limit.getAsInt());
    calls.print(
        "tree", () -> withoutCode(store, "tree").call(() -> JsonParser.parseString("{a: 1e3}")));
    calls.print(
        "column",
        () ->
            withoutCode(store, "column")
                .call(() -> StringColumn.create("name", "a", "b"))
                .asList());
    calls.print("image", () -> withoutCode(store, "image").call(SecondProgram::image).getRGB(1, 0));
  }

  /** So that no key depends on the jars of the tests, and another program can ask for the same. */
  private static Named withoutCode(MemoStore store, String name) {
    return store.named(name).trackCode(false);
  }

  private static BufferedImage image() {
    BufferedImage image = new BufferedImage(2, 1, BufferedImage.TYPE_INT_ARGB);
    image.setRGB(1, 0, 1234);
    return image;
  }

  /** What only the agent can store, so this is run with it first. Reading needs no agent. */
  public static final class Observed {
    private Observed() {}

    public static void main(String[] places) throws Exception {
      Calls.run(places, Observed::calls);
    }

    static void calls(Calls calls) throws Exception {
      MemoStore store = calls.store;
      calls.print(
          "observed record",
          () -> store.named("observed").call(() -> Files.readString(Path.of("in.txt"))));
      calls.print("plain lambda", () -> store.named("plain").call(() -> plus(6)).getAsInt());
    }

    private static IntSupplier plus(int n) {
      return () -> n + 1;
    }
  }
}
