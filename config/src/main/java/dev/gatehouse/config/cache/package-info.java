/** The {@code cache} section. */
@NullMarked
package dev.gatehouse.config.cache;

import org.jspecify.annotations.NullMarked;
