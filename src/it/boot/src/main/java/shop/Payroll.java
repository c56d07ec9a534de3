package shop;

import dev.memostore.Memoize;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/** Calls a bean that has an aspect. */
@Service
public class Payroll {
  private final Wages wages;

  Payroll(Wages wages) {
    this.wages = wages;
  }

  @Memoize
  public int memoized() {
    return Work.slowly(wages.plain());
  }

  @Cacheable("payroll")
  public int cached() {
    return Work.slowly(wages.plain());
  }
}
