package bench;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** What batch jobs pass around. No row shares its string or its date with another. */
public enum Rows {
  LIST("list of records"),
  STREAM_LIST("`toList()` of records"),
  ARRAY("array of objects"),
  MAP("map of records");

  private static final int DAYS = 3650;

  final String label;

  Rows(String label) {
    this.label = label;
  }

  public record Sale(long id, String customer, LocalDate day, double amount) {}

  public static final class PlainSale {
    long id;
    String customer;
    LocalDate day;
    double amount;
  }

  Object make(int count) {
    List<Sale> sales = sales(count);
    return switch (this) {
      case LIST -> sales;
      case STREAM_LIST -> sales.stream().toList();
      case ARRAY -> sales.stream().map(Rows::plain).toArray(PlainSale[]::new);
      case MAP -> {
        Map<Long, Sale> byId = new HashMap<>();
        sales.forEach(sale -> byId.put(sale.id(), sale));
        yield byId;
      }
    };
  }

  static List<Sale> sales(int count) {
    SplittableRandom random = new SplittableRandom(1);
    List<Sale> sales = new ArrayList<>();
    for (int id = 0; id < count; id++) {
      String customer = "customer-" + random.nextInt(1_000_000);
      LocalDate day = LocalDate.ofEpochDay(16_000 + random.nextInt(DAYS));
      sales.add(new Sale(id, customer, day, random.nextDouble(1000)));
    }
    return sales;
  }

  static int count(Object rows) {
    if (rows instanceof Object[] array) {
      return array.length;
    }
    return rows instanceof Map<?, ?> map ? map.size() : ((List<?>) rows).size();
  }

  private static PlainSale plain(Sale sale) {
    PlainSale plain = new PlainSale();
    plain.id = sale.id();
    plain.customer = sale.customer();
    plain.day = sale.day();
    plain.amount = sale.amount();
    return plain;
  }
}
