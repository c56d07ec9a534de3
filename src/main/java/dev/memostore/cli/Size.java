package dev.memostore.cli;

/** A number of bytes, as an option's value. */
record Size(long bytes) {}
