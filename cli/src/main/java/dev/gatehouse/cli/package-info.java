/**
 * The {@code gatehouse} command, and the wiring that puts the gateway and the provider in one
 * process.
 */
@NullMarked
package dev.gatehouse.cli;

import org.jspecify.annotations.NullMarked;
