package dev.memostore.internal.library;

import java.util.Set;

/** The logging libraries. */
final class Loggers implements Library {
  @Override
  public Set<String> plumbing() {
    return Set.of(
        "org.slf4j.Logger",
        "org.apache.log4j.Category",
        "org.apache.logging.log4j.Logger",
        "org.apache.commons.logging.Log",
        "org.jboss.logging.BasicLogger",
        "com.google.common.flogger.AbstractLogger");
  }
}
