/**
 * Makes Spring's cache annotations persistent. Needs {@code org.springframework:spring-context}.
 */
@NullMarked
package dev.memostore.spring;

import org.jspecify.annotations.NullMarked;
