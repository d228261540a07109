/**
 * The {@code console} section, and {@code directory.api}: Gatehouse's own pages that its policy
 * guards.
 */
@NullMarked
package dev.gatehouse.config.console;

import org.jspecify.annotations.NullMarked;
