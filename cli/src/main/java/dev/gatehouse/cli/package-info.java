/**
 * The entry point, the list of commands, and {@code completion}, which prints that list for a
 * shell. Each group of commands has a package below this one.
 */
@NullMarked
package dev.gatehouse.cli;

import org.jspecify.annotations.NullMarked;
