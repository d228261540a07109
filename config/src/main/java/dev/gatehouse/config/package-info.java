/** The configuration as typed, immutable values. {@code load} makes them from a file. */
@NullMarked
package dev.gatehouse.config;

import org.jspecify.annotations.NullMarked;
