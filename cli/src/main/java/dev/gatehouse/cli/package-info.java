/**
 * The entry point, and the list of commands. Each group of commands has a package below this one.
 */
@NullMarked
package dev.gatehouse.cli;

import org.jspecify.annotations.NullMarked;
