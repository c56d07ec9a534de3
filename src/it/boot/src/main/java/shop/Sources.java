package shop;

import dev.memostore.Memoize;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.stereotype.Service;
import org.springframework.web.client.RestClient;
import org.springframework.web.reactive.function.client.WebClient;

/** Uses one client in each method. There is no MongoDB or Redis, so no id is ever sent to them. */
@Service
public class Sources {
  @PersistenceContext private EntityManager entities;
  @Autowired private MongoTemplate mongo;
  @Autowired private Notes notes;
  @Autowired private StringRedisTemplate redis;
  private final RestClient rest;
  private final WebClient web;

  Sources(@Value("${shop.rates}") String url) {
    rest = RestClient.create(url);
    web = WebClient.create(url);
  }

  @Memoize(ttl = "1h")
  public String entity() {
    return Work.slowly(entities.find(Book.class, 1L).getTitle());
  }

  @Memoize(ttl = "1h")
  public String rest() {
    return Work.slowly(rest.get().uri("/rest").retrieve().body(String.class));
  }

  @Memoize(ttl = "1h")
  public String web() {
    return Work.slowly(web.get().uri("/web").retrieve().bodyToMono(String.class).block());
  }

  @Memoize(ttl = "1h")
  public boolean inMongo(String id) {
    return Work.slowly(!id.isEmpty() && mongo.findById(id, Note.class) != null);
  }

  @Memoize(ttl = "1h")
  public boolean inNotes(String id) {
    return Work.slowly(!id.isEmpty() && notes.existsById(id));
  }

  @Cacheable("keys")
  public boolean inRedis(String id) {
    return Work.slowly(!id.isEmpty() && redis.hasKey(id));
  }

  @Memoize(ignoreState = true)
  public boolean inAnyRedis(String id) {
    return !id.isEmpty() && redis.hasKey(id);
  }
}
