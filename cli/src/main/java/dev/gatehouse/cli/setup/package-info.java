/**
 * The commands that help to write a configuration: {@code init}, {@code check}, {@code schema},
 * {@code hash-password} and {@code completion}.
 */
@NullMarked
package dev.gatehouse.cli.setup;

import org.jspecify.annotations.NullMarked;
