package dev.memostore.internal.call.path;

import dev.memostore.internal.call.report.CallReporter;
import dev.memostore.internal.call.report.MissExplainer;
import dev.memostore.internal.call.tier.Freshness;
import dev.memostore.internal.call.tier.ResultLookup;
import dev.memostore.internal.call.tier.Tiers;
import dev.memostore.internal.disk.Claims;

/** The parts of a store that a {@code CallExecution} works with. */
public record CallSteps(
    Tiers tiers,
    ResultLookup lookup,
    Claims claims,
    Freshness freshness,
    MissExplainer explainer,
    Audit audit,
    Admission admission,
    CallReporter reporter) {}
