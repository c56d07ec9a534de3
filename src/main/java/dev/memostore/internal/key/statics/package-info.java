/**
 * The static fields that a function reads, which are called its settings. Start at {@code
 * StaticSettings}; {@code SettingContent} says what counts of each.
 */
@NullMarked
package dev.memostore.internal.key.statics;

import org.jspecify.annotations.NullMarked;
