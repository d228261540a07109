/**
 * Runs sources: when, in which steps, and in one transaction. Each step has a package below this
 * one.
 */
@NullMarked
package dev.gatehouse.directory.sync;

import org.jspecify.annotations.NullMarked;
