package dev.memostore.internal.call.tier;

/** The removals that had happened, in memory and on disk, at one moment. */
public record RemovalMark(long memory, long disk) {}
