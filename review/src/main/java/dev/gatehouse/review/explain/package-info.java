/** Why one request is allowed or not. */
@NullMarked
package dev.gatehouse.review.explain;

import org.jspecify.annotations.NullMarked;
