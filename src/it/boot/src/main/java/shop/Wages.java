package shop;

import dev.memostore.Memoize;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/** {@link Surcharge} adds to each result. */
@Service
public class Wages {
  public int plain() {
    return 100;
  }

  @Memoize
  public int memoized() {
    return Work.slowly(200);
  }

  @Cacheable("wages")
  public int cached() {
    return Work.slowly(300);
  }
}
