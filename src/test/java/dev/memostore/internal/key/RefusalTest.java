package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.keyOf;
import static dev.memostore.internal.key.Keys.refusalFor;
import static dev.memostore.internal.key.Keys.refusalOf;
import static dev.memostore.internal.key.Keys.subject;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.Keyed;
import dev.memostore.internal.key.Signature.Role;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Proxy;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@SuppressWarnings("UnusedVariable") // Keys read these by reflection.
class RefusalTest {
  private static final String START = "Cannot build a key for Billing.invoice: ";

  static final class Customer {
    final Object connection;

    Customer(Object connection) {
      this.connection = connection;
    }
  }

  record Order(Object customer) {}

  @Test
  void namesTheFunctionTheArgumentTheFieldPathAndTheFix() {
    Object connection =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {Connection.class},
            (proxy, method, args) -> null);
    assertThat(refusalOf(1, new Order(new Customer(connection))))
        .isEqualTo(
            START
                + "argument 2 (order.customer.connection) is a java.sql.Connection. Mark the field"
                + " transient or @NotKey, or implement Keyed on Customer.");
  }

  @Test
  void thePathLeadsThroughCollectionsAndCycles() {
    List<Object> list = new ArrayList<>();
    list.add(Map.of("x", Optional.of(new Order(Thread.currentThread()))));
    String end =
        "[x].get().customer) is a java.lang.Thread. Mark the component @NotKey, or implement Keyed on Order.";
    assertThat(refusalOf(list)).isEqualTo(START + "argument 1 (list[0]" + end);
    list.add(0, list);
    assertThat(refusalOf(list)).isEqualTo(START + "argument 1 (list[1]" + end);
  }

  @Test
  void whatStandsForSomethingOutsideIsRefusedUntouched() throws IOException {
    InputStream stream = new ByteArrayInputStream(new byte[3]);
    try (Socket unconnected = new Socket()) {
      Map.of(
              "java.io.InputStream",
              stream,
              "java.io.Reader",
              new StringReader(""),
              "java.net.Socket",
              unconnected,
              "java.util.stream.Stream",
              Stream.of(1),
              "java.util.concurrent.ThreadLocalRandom",
              ThreadLocalRandom.current(),
              "java.util.concurrent.CompletableFuture",
              new CompletableFuture<>(),
              "java.util.ArrayList$Itr",
              new ArrayList<>().iterator())
          .forEach(
              (name, value) ->
                  assertThat(refusalOf(value))
                      .isEqualTo(
                          START
                              + "argument 1 is a "
                              + name
                              + ". Mark the parameter @NotKey, or pass a value that identifies it instead."));
    }
    assertThat(stream.available()).isEqualTo(3);
  }

  @Test
  void anOpaqueLambdaIsRefusedEvenInsideAComparator() {
    Comparator<String> opaque = (a, b) -> a.length() - b.length();
    String end =
        " is a lambda that is not Serializable, so its code is unknown. Cast it to (Comparator & Serializable) where it is written."
            + " Otherwise mark the parameter @NotKey, or pass a value that identifies it instead.";
    assertThat(refusalOf(opaque)).isEqualTo(START + "argument 1" + end);
    assertThat(refusalOf(new TreeSet<>(opaque.reversed())))
        .isEqualTo(START + "argument 1 (set.comparator().*)" + end);
  }

  @Test
  void aCapturedValueAndAKeyValueHaveFixesOfTheirOwn() {
    Thread thread = Thread.currentThread();
    Subject capturing = subject(() -> thread.getName().length());
    assertThat(refusalFor(capturing))
        .isEqualTo(
            "Cannot build a key for job: captured value 1 is a java.lang.Thread. Capture a value that identifies it instead, or name the function and use key(...) or ignoreState().");
    assertThat(
            refusalFor(
                new Subject(
                    capturing.signature(), capturing.target(), List.of(1, thread), List.of())))
        .isEqualTo(
            "Cannot build a key for job: key value 2 is a java.lang.Thread. Pass a value that identifies it to key(...) instead.");
  }

  @Test
  void aFailingMemoKeyIsTheCause() {
    record Broken(RuntimeException failure) implements Keyed {
      @Override
      public Object memoKey() {
        if (failure != null) {
          throw failure;
        }
        return this;
      }
    }
    RuntimeException failure = new IllegalStateException("closed");
    assertThatThrownBy(() -> keyOf(new Broken(failure)))
        .hasCause(failure)
        .hasMessage(
            START
                + "argument 1 could not be keyed: memoKey() threw java.lang.IllegalStateException: closed. Mark the parameter @NotKey, or pass a value that identifies it instead.");
    assertThat(refusalOf(new Broken(null)))
        .isEqualTo(
            START
                + "argument 1 returns itself from memoKey(). Return the values that identify it instead.");
  }

  @Test
  void aClassThatCannotBeEditedNeedsAKeyFunction() {
    assertThat(refusalOf(com.google.common.base.Optional.of(Thread.currentThread())))
        .isEqualTo(
            START
                + "argument 1 (present.reference) is a java.lang.Thread. Register a keyFunction for Present on the store's builder, or mark the parameter @NotKey, or pass a value that identifies it instead.");
    record Holder(Object held) {}
    assertThat(refusalOf(new Holder(com.google.common.base.Optional.of(Thread.currentThread()))))
        .endsWith(
            "for Present on the store's builder, or mark the component @NotKey, or implement Keyed on Holder.");
  }

  @Test
  void anOutputMustBeAPath() {
    assertThat(refusalFor(subject("export", () -> 1, true, false, Role.OUTPUT), List.of("out.csv")))
        .isEqualTo(
            "Cannot build a key for export: argument 1 is marked @Output but holds a java.lang.String. Pass a Path or File, or an array or collection of them.");
  }

  @Test
  void aModuleThatIsNotOpenIsNamed(@TempDir Path dir) throws Exception {
    Path info =
        Files.writeString(dir.resolve("module-info.java"), "module shop { exports shop.cart; }");
    Path source =
        Files.writeString(
            dir.resolve("Cart.java"),
            "package shop.cart; public class Cart { private int items; }");
    Path classes = dir.resolve("classes");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null, null, null, "-d", classes.toString(), info.toString(), source.toString()))
        .isZero();
    var finder = ModuleFinder.of(classes);
    var configuration =
        ModuleLayer.boot().configuration().resolve(finder, ModuleFinder.of(), Set.of("shop"));
    ClassLoader loader =
        ModuleLayer.boot().defineModulesWithOneLoader(configuration, null).findLoader("shop");

    assertThat(refusalOf(loader.loadClass("shop.cart.Cart").getConstructor().newInstance()))
        .isEqualTo(
            START
                + "argument 1 belongs to module shop, which does not open shop.cart to dev.memostore."
                + " Add \"opens shop.cart to dev.memostore;\" to its module-info.java. Otherwise mark"
                + " the parameter @NotKey, or pass a value that identifies it instead.");
  }
}
