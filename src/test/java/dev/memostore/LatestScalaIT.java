package dev.memostore;

import java.util.List;

/** It sets lazy values by other means, and its library is compiled by Scala 3. */
class LatestScalaIT extends ScalaContract {
  LatestScalaIT() {
    super("3.9");
  }

  @Override
  List<String> groups() {
    return List.of("lazies", "dialect");
  }
}
