/** An application's {@code cors}. */
@NullMarked
package dev.gatehouse.config.applications.cors;

import org.jspecify.annotations.NullMarked;
