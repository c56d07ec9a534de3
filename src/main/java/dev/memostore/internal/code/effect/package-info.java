/**
 * Infers from bytecode which files and properties a call will use, and what it uses that cannot be
 * tracked. Start at {@code CallSurvey}. {@code OwnCode} finds the user's code, {@code
 * EffectCatalog} its calls that reach outside, and {@code ValueEvaluator} works out their operands
 * from the call's real arguments.
 */
@NullMarked
package dev.memostore.internal.code.effect;

import org.jspecify.annotations.NullMarked;
