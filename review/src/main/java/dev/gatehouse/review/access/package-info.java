/** Who can reach what, and how that differs between two policies. */
@NullMarked
package dev.gatehouse.review.access;

import org.jspecify.annotations.NullMarked;
