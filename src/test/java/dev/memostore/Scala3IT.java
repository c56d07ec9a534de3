package dev.memostore;

/** The line with long-term support. */
class Scala3IT extends ScalaContract {
  Scala3IT() {
    super("3.3");
  }
}
