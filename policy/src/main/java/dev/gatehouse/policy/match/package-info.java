/** The three matchers (exact, prefix and pattern) and the index that finds them for a path. */
@NullMarked
package dev.gatehouse.policy.match;

import org.jspecify.annotations.NullMarked;
