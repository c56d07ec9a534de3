package dev.memostore.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Sources;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real application context, run in one JVM after another. */
class SpringApplicationTest {
  private static final String APP =
      """
      import dev.memostore.*;
      import dev.memostore.spring.*;
      import java.nio.file.Path;
      import java.time.Duration;
      import java.util.*;
      import java.util.concurrent.*;
      import org.springframework.cache.annotation.*;
      import org.springframework.context.annotation.*;

      @Configuration
      @EnableCaching
      public class App {
        public record Book(int id, String title) {}
        public interface Titles { String of(int id); }
        public static class Shelf implements Titles { public String of(int id) { return "Title " + id; } }

        @CacheConfig(cacheNames = "books")
        public static class Library {
          private final Titles titles;
          private String edition = "";
          public void setEdition(String edition) { this.edition = edition; }
          Library(Titles titles) { this.titles = titles; }
          private Book load(int id) { System.out.print("* "); return id == 0 ? null : new Book(id, titles.of(id) + edition); }

          @Cacheable(keyGenerator = "keys") public Book find(int id) { return load(id); }
          @Cacheable(keyGenerator = "keys", sync = true) public Book sync(int id, @NotKey Thread by) { return load(id); }
          @Cacheable(key = "#p0") public Optional<Book> optional(int id) { return Optional.ofNullable(load(id)); }
          @Cacheable(keyGenerator = "keys") public CompletableFuture<Book> async(int id) { return CompletableFuture.supplyAsync(() -> load(id)); }
          @Cacheable(keyGenerator = "keys", sync = true) public CompletableFuture<Book> both(int id) { return CompletableFuture.supplyAsync(() -> load(id)); }
          @Cacheable(cacheNames = "quick", key = "'id ' + #p0") public Book quick(int id) { return load(id); }
          @CachePut(key = "#p0.id") public Book save(Book book) { return book; }
          @CacheEvict(key = "#p0") public void remove(int id) {}
          @CacheEvict(allEntries = true) public void removeAll() {}
        }

        @Bean MemoStore store() { return MemoStore.builder(Path.of("store")).threshold(Duration.ZERO).open(); }
        @Bean MemoCacheManager cacheManager(MemoStore store) {
          return new MemoCacheManager(name -> store.named(name).threshold(Duration.ofHours(name.equals("quick") ? 1 : 0)));
        }
        @Bean MemoKeyGenerator keys() { return new MemoKeyGenerator(); }
        @Bean Library library() { return new Library(new Shelf()); }

        public static void main(String[] steps) {
          try (var context = new AnnotationConfigApplicationContext(App.class)) {
            Library library = context.getBean(Library.class);
            for (String step : steps) {
              int id = step.charAt(step.length() - 1) - '0';
              Book book = switch (step.substring(0, step.length() - 1)) {
                case "find" -> library.find(id);
                case "sync" -> library.sync(id, Thread.currentThread());
                case "optional" -> library.optional(id).orElse(null);
                case "async" -> library.async(id).join();
                case "both" -> library.both(id).join();
                case "quick" -> library.quick(id);
                case "save" -> library.save(new Book(id, "Saved"));
                case "edition" -> { library.setEdition(" revised"); yield null; }
                case "remove" -> { library.remove(id); yield null; }
                default -> { library.removeAll(); yield null; }
              };
              System.out.println(book == null ? "none" : book.title());
            }
          }
        }
      }
      """;

  @TempDir Path temp;

  /** A line for each step, with a star if it loaded. */
  private List<String> run(Path classes, String steps) {
    ProcessBuilder app =
        ChildJvm.java("-cp", ChildJvm.classPathWith(classes), "App").directory(temp.toFile());
    app.command().addAll(List.of(steps.split(" ", -1)));
    ChildJvm.Exit exit = ChildJvm.run(app).succeeded();
    assertThat(exit.err()).doesNotContain("not stored");
    return exit.lines();
  }

  @Test
  void theAnnotationsArePersistentAndNoticeEditedCode() {
    Path classes = Sources.of(APP).compileTo(temp.resolve("classes"));
    assertThat(
            run(
                classes,
                "find1 find0 sync2 optional3 async4 both5 find6 save6 find7 remove7 find1 quick8 quick8 edition0 find9 find9"))
        .containsExactly(
            "* Title 1",
            "* none",
            "* Title 2",
            "* Title 3",
            "* Title 4",
            "* Title 5",
            "* Title 6",
            "Saved",
            "* Title 7",
            "none",
            "Title 1",
            "* Title 8",
            "Title 8",
            "none",
            "* Title 9 revised",
            "Title 9 revised");
    assertThat(
            run(
                classes,
                "find1 optional0 async0 both0 sync2 optional3 async4 both5 find6 find7 sync1 quick8 find9"))
        .containsExactly(
            "Title 1",
            "none",
            "none",
            "none",
            "Title 2",
            "Title 3",
            "Title 4",
            "Title 5",
            "Saved",
            "* Title 7",
            "Title 1",
            "* Title 8",
            "* Title 9");

    // The edit is behind an interface. Entries with a key of their own carry no fingerprint.
    Path edited = Sources.of(APP).edit("\"Title \"", "\"Book \"").compileTo(temp.resolve("edited"));
    assertThat(run(edited, "find1 optional2 both5 optional3 find6 removeAll0 find6"))
        .containsExactly(
            "* Book 1", "* Book 2", "* Book 5", "Title 3", "Saved", "none", "* Book 6");
  }
}
