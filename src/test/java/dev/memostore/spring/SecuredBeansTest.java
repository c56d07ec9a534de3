package dev.memostore.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.Body;
import dev.memostore.MemoStore;
import dev.memostore.testing.LogCapture;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.context.SecurityContextHolder;

/** One user never gets a result that Spring Security has let another have. */
class SecuredBeansTest {
  private final MemoStore store = MemoStore.inMemory();

  @Configuration
  @EnableMethodSecurity
  static class Security {}

  public static class Documents {
    @PreAuthorize("hasRole('STAFF')")
    @PostFilter("filterObject.startsWith(authentication.name)")
    public List<String> all() {
      return new ArrayList<>(List.of("first.txt", "second.txt"));
    }
  }

  private static void logIn(String name, String role) {
    SecurityContextHolder.getContext()
        .setAuthentication(
            new TestingAuthenticationToken(name, name + Math.random(), "ROLE_" + role));
  }

  @AfterEach
  void logOut() {
    SecurityContextHolder.clearContext();
    store.close();
  }

  @Test
  void aSecuredBeanCountsWithTheNameAndAuthoritiesOfTheUser() {
    try (var context = new AnnotationConfigApplicationContext(Security.class, Documents.class)) {
      Documents documents = context.getBean(Documents.class);
      Body.Call<List<String>, RuntimeException> all = () -> documents.all();
      for (String user : List.of("first", "second", "first")) {
        logIn(user, "STAFF");
        assertThat(store.call(all)).containsExactly(user + ".txt");
      }
      assertThat(store.stats().hits()).isOne();

      logIn("first", "GUEST");
      assertThatThrownBy(() -> store.call(all)).isInstanceOf(AccessDeniedException.class);
      SecurityContextHolder.clearContext();
      assertThatThrownBy(() -> store.call(all)).isInstanceOf(AuthenticationException.class);
    }
  }

  @Test
  void aFunctionThatAsksForTheUserIsWarnedOfEvenWithATtl() {
    logIn("first", "STAFF");
    try (LogCapture log = new LogCapture()) {
      store
          .named("greet")
          .ttl(Duration.ofHours(1))
          .call(() -> SecurityContextHolder.getContext().getAuthentication().getName());
      assertThat(log.warnings())
          .singleElement()
          .asString()
          .contains("its caller's user at", "pass its value as an argument");
    }
  }
}
