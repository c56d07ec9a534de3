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
import java.io.PrintWriter;
import java.io.Serializable;
import java.io.StringReader;
import java.io.StringWriter;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Proxy;
import java.net.Socket;
import java.net.URL;
import java.net.URLClassLoader;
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
import java.util.function.Function;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@SuppressWarnings("UnusedVariable") // Keys read these by reflection.
class RefusalTest {
  private static final String START = "Cannot build a key for Billing.invoice: ";

  private static final String MADE_FROM =
      " what it is made from instead, such as a Path or a string, and create it inside the function. ";
  private static final String UNTRACKED =
      " @NotKey leaves it untracked: after a change, the old result is returned.";
  private static final String OF_A_PARAMETER = MADE_FROM + "Marking the parameter" + UNTRACKED;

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
                + "argument 2 (order.customer.connection) is a java.sql.Connection, and changes in its database cannot be seen. Give the function a ttl, or a version that changes when the data does.");
  }

  @Test
  void thePathLeadsThroughCollectionsAndCycles() {
    List<Object> list = new ArrayList<>();
    list.add(Map.of("x", Optional.of(new Order(Thread.currentThread()))));
    String end =
        "[x].get().customer) is a java.lang.Thread. Hold"
            + MADE_FROM
            + "Or implement Keyed on Order, and return all that decides the result. Marking the component"
            + UNTRACKED;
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
                      .isEqualTo(START + "argument 1 is a " + name + ". Pass" + OF_A_PARAMETER));
    }
    assertThat(stream.available()).isEqualTo(3);
  }

  @Test
  void anOutputIsToBeMarkedIfThatLeavesNothingElseOut() {
    PrintWriter log = new PrintWriter(new StringWriter());
    String end =
        " @NotKey: a hit then writes nothing to it. If what is written is needed, return that, and write it outside the function.";
    assertThat(refusalOf(new Customer(log)))
        .isEqualTo(
            START
                + "argument 1 (customer.connection) is a java.io.Writer. If it is only a log, mark the field"
                + end);
    assertThat(refusalOf(System.out))
        .isEqualTo(
            START
                + "argument 1 is a java.io.OutputStream. If it is only a log, mark the parameter"
                + end);
    assertThat(refusalOf(new Customer(List.of("data", log)))).endsWith(UNTRACKED);
  }

  @Test
  void anOpaqueLambdaIsRefusedEvenInsideAComparator() {
    Comparator<String> opaque = (a, b) -> a.length() - b.length();
    String end =
        " is a lambda that is not Serializable, so its code is unknown. Cast it to (Comparator<T> & Serializable) where it is written, with your own type for T. Otherwise pass"
            + OF_A_PARAMETER;
    assertThat(refusalOf(opaque)).isEqualTo(START + "argument 1" + end);
    assertThat(refusalOf(new TreeSet<>(opaque.reversed())))
        .isEqualTo(START + "argument 1 (set.comparator().*)" + end);
  }

  @Test
  void aComparatorIsNamedByTheCallThatWasGivenTheLambdaAndTheAdvisedCastWorks() {
    assertThat(refusalOf(Comparator.comparing(String::length)))
        .startsWith(START + "argument 1 (comparator.comparing(...)) is a lambda")
        .contains(
            "Cast it to (Function<T, R> & Serializable) where it is written, with your own types for T and R.");
    Comparator<String> cast =
        Comparator.comparing((Function<String, Integer> & Serializable) String::length);
    assertThat(keyOf(cast)).isEqualTo(keyOf(cast));
  }

  @Test
  void aCapturedValueAndAKeyValueHaveFixesOfTheirOwn() {
    Thread thread = Thread.currentThread();
    Subject capturing = subject(() -> thread.getName().length());
    assertThat(refusalFor(capturing))
        .isEqualTo(
            "Cannot build a key for job: captured value 1 is a java.lang.Thread. Capture"
                + MADE_FROM
                + "ignoreState() and key(...) leave all other captured values, fields, static fields and the files that they name untracked: after a change, the old result is returned.");
    assertThat(
            refusalFor(
                new Subject(
                    capturing.signature(), capturing.target(), List.of(1, thread), List.of())))
        .isEqualTo(
            "Cannot build a key for job: key value 2 is a java.lang.Thread. Give key(...) what it is made from instead, and each file as a Path. What key(...) is not given is untracked: after a change, the old result is returned.");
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
                + "argument 1 could not be keyed: memoKey() threw java.lang.IllegalStateException: closed. Pass"
                + OF_A_PARAMETER);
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
                + "argument 1 (present.reference) is a java.lang.Thread. Pass"
                + MADE_FROM
                + "Or register a keyFunction for Present that returns all that decides the result. Marking the parameter"
                + UNTRACKED);
    record Holder(Object held) {}
    assertThat(refusalOf(new Holder(com.google.common.base.Optional.of(Thread.currentThread()))))
        .endsWith(
            "Or implement Keyed on Holder, and return all that decides the result. Marking the component"
                + UNTRACKED);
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
                + "argument 1 belongs to module shop, which does not open shop.cart to dev.memostore. Add \"opens shop.cart to dev.memostore;\" to its module-info.java. Otherwise pass"
                + OF_A_PARAMETER);
  }

  @Test
  void aJarInAFlatFolderIsALibrarysToo(@TempDir Path dir) throws Exception {
    Path jar =
        Files.copy(
            Path.of(
                com.google.common.base.Optional.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI()),
            dir.resolve("guava.jar"));
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null)) {
      Object holder =
          loader
              .loadClass("com.google.common.base.Optional")
              .getMethod("of", Object.class)
              .invoke(null, Thread.currentThread());
      assertThat(refusalOf(holder))
          .contains("keyFunction for Present")
          .doesNotContain("Keyed", "the field");
      Object splitter =
          loader
              .loadClass("com.google.common.base.Splitter")
              .getMethod("on", char.class)
              .invoke(null, ',');
      assertThat(refusalOf(splitter)).contains("not Serializable").doesNotContain("Cast it");
    }
  }
}
