/**
 * Reads YAML into a tree of text with positions, and hands out typed values while collecting every
 * error.
 */
@NullMarked
package dev.gatehouse.config.yaml;

import org.jspecify.annotations.NullMarked;
