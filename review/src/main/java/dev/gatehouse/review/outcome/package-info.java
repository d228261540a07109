/**
 * How one subject can fare on one class of paths, under an old and a new policy, where not all is
 * known of the request. {@code diff}, {@code who-can} and {@code what-can} are built on it.
 */
@NullMarked
package dev.gatehouse.review.outcome;

import org.jspecify.annotations.NullMarked;
