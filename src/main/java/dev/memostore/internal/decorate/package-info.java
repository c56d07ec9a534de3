/**
 * Lambdas, interfaces and classes turned into calls. Start at {@code LambdaFunctions} for lambdas,
 * and at {@code Decorators} for {@code wrap} and {@code create}.
 */
@NullMarked
package dev.memostore.internal.decorate;

import org.jspecify.annotations.NullMarked;
