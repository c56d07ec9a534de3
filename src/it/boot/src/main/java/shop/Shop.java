package shop;

import dev.memostore.MemoException;
import dev.memostore.MemoStore;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.TreeSet;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.ConfigurationPropertiesScan;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.support.RestClientAdapter;
import org.springframework.web.service.invoker.HttpServiceProxyFactory;

/** Prints a line for each thing that it asks for. */
@SpringBootApplication
@ConfigurationPropertiesScan
@EnableCaching
public class Shop {
  @Value("${shop.days}")
  private int days;

  public static void main(String[] args) throws Exception {
    var context = SpringApplication.run(Shop.class, args);
    print("caches", new TreeSet<>(context.getBean(CacheManager.class).getCacheNames()));
    Quotes quotes = context.getBean(Quotes.class);
    Prices prices = context.getBean(Prices.class);
    print("forecast", context.getBean(Forecasts.class).forecast("tea"));
    print("weeks", context.getBean(Shop.class).weeks(context.getBean(MemoStore.class)));
    print("titles", context.getBean(Reports.class).titles());
    print("fee", quotes.fee());
    print("greeting", quotes.greeting());
    print("rows", quotes.rows());
    print("rate", quotes.rate());
    print("script", quotes.script());
    print("price", prices.price("tea"));
    print("evicted", prices.price("milk"));
    prices.forget("milk");
    print("quote", quotes.quote("eu"));
    if (context.getEnvironment().containsProperty("AGREE")) {
      quotes.agree("us", 55);
    }
    print("agreed", quotes.quote("us"));
    print("owner", quotes.owner());
    print("count", context.getBean(Books.class).countByTitle("Emma"));
    context.getBean(Greetings.class).bye();
    try {
      quotes.rowsForEver();
    } catch (MemoException refusal) {
      print("refused", refusal.getMessage());
    }
    MeterRegistry meters = context.getBean(MeterRegistry.class);
    for (String cache : List.of("prices", "counts", "memostore")) {
      print(
          "hits of " + cache,
          (long)
              meters
                  .get("cache.gets")
                  .tags("cache", cache, "result", "hit")
                  .functionCounter()
                  .count());
    }
    printWithClients(context.getBean(Sources.class));
    print("advised memoized", context.getBean(Wages.class).memoized());
    print("advised cached", context.getBean(Wages.class).cached());
    print("caller memoized", context.getBean(Payroll.class).memoized());
    print("caller cached", context.getBean(Payroll.class).cached());
    for (String inKotlin : List.of("suspending", "charging")) {
      if (context.containsBean(inKotlin)) {
        context.getBean(inKotlin, Runnable.class).run();
      }
    }
    if (args.length > 0) {
      new Clients(Integer.parseInt(args[0]), Integer.parseInt(args[1])).print();
    }
    System.exit(0);
  }

  private static void printWithClients(Sources sources) {
    print("entity", sources.entity());
    print("rest", sources.rest());
    print("web", sources.web());
    print("mongo", sources.inMongo(""));
    print("notes", sources.inNotes(""));
    print("redis", sources.inRedis(""));
    print("any redis", sources.inAnyRedis(""));
  }

  private static void print(String what, Object value) {
    System.out.println(what + " " + value);
  }

  int weeks(MemoStore store) {
    return store.call(() -> Work.slowly(days / 7));
  }

  @Bean
  Rates rates(@Value("${shop.rates}") String url) {
    return HttpServiceProxyFactory.builderFor(RestClientAdapter.create(RestClient.create(url)))
        .build()
        .createClient(Rates.class);
  }
}
