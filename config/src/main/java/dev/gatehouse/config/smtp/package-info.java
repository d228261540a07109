/** The {@code smtp} section. */
@NullMarked
package dev.gatehouse.config.smtp;

import org.jspecify.annotations.NullMarked;
