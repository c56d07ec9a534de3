package dev.memostore.internal.library;

import java.util.Set;
import java.util.regex.Pattern;

/** The logging libraries. */
public final class Loggers implements Library {
  private static final Pattern CLASSES =
      Pattern.compile(
          ".*Logger|(java.util.logging|org.(slf4j|tinylog|jboss.logging|apache.(log4j|logging|commons.logging))|ch.qos.logback|com.google.common.flogger)[./].*");

  Loggers() {}

  /**
   * Whether a class, named with dots or with slashes, is a logger or belongs to a logging library.
   */
  public static boolean includes(String className) {
    return CLASSES.matcher(className).matches();
  }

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

  @Override
  public boolean isAsInFirstRelease() {
    return true;
  }
}
