package examples;

import dev.memostore.Memoize;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/**
 * An ordinary job, to which one annotation was added. With the agent, a second run skips the work
 * until a file that it read, or the report that it wrote, has changed. Arguments: {@code [FOLDER]}.
 */
public final class RegionTotals {
  private static final String[] REGIONS = {"east", "north", "west"};

  private RegionTotals() {}

  @Memoize(threshold = "0")
  static Map<String, Long> report(String folder) throws IOException {
    System.out.println("Adding up the sales");
    Map<String, Long> totals = new TreeMap<>();
    for (String region : REGIONS) {
      for (String amount : Files.readAllLines(Path.of(folder, region + ".txt"))) {
        totals.merge(region, Long.parseLong(amount.strip()), Long::sum);
      }
    }
    Files.writeString(Path.of(folder, "report.txt"), totals + "\n");
    return totals;
  }

  public static void main(String[] args) throws IOException {
    String folder = args.length > 0 ? args[0] : "target/sales";
    if (Files.notExists(Path.of(folder))) {
      Files.createDirectories(Path.of(folder));
      for (String region : REGIONS) {
        Files.writeString(Path.of(folder, region + ".txt"), "10\n" + region.length() + "\n");
      }
      System.out.println(
          "Wrote sample sales to " + folder + ". Run again, then edit one of the files.");
    }
    System.out.println(report(folder));
  }
}
