/**
 * What is told about calls. {@code CallReporter} serves counters, listeners and the log, {@code
 * MissExplainer} says why a call missed, and {@code HistoryRecorder} saves what it needs for that.
 * {@code RepeatedMisses} and {@code CostlyHits} warn of a function that gains nothing.
 */
@NullMarked
package dev.memostore.internal.call.report;

import org.jspecify.annotations.NullMarked;
