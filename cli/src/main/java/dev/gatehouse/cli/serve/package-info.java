/**
 * {@code serve}: starts, reloads and stops the gateway, the provider and the directory together.
 */
@NullMarked
package dev.gatehouse.cli.serve;

import org.jspecify.annotations.NullMarked;
