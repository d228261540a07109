/**
 * The commands that help to write a configuration: {@code init}, {@code check}, {@code schema} and
 * {@code hash-password}.
 */
@NullMarked
package dev.gatehouse.cli.setup;

import org.jspecify.annotations.NullMarked;
