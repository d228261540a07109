/** A request's host, path and query, parsed once. Odd spellings are refused, not repaired. */
@NullMarked
package dev.gatehouse.policy.path;

import org.jspecify.annotations.NullMarked;
