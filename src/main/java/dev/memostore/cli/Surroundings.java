package dev.memostore.cli;

import java.io.PrintWriter;
import java.time.Clock;
import java.util.Map;

/** What a command knows of the world outside the store. */
record Surroundings(
    PrintWriter out,
    PrintWriter err,
    Map<String, String> environment,
    Clock clock,
    boolean isTerminal) {}
