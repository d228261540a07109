/** The {@code audit}, {@code access-log} and {@code tracing} sections. */
@NullMarked
package dev.gatehouse.config.observe;

import org.jspecify.annotations.NullMarked;
