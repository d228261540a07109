/**
 * How access differs between two policies. {@link dev.gatehouse.review.diff.Diff} is the way in.
 * Paths are divided into regions and people into equivalence classes, and each pair is decided
 * once.
 */
@NullMarked
package dev.gatehouse.review.diff;

import org.jspecify.annotations.NullMarked;
