/** Policy tests: files that cross people with requests. */
@NullMarked
package dev.gatehouse.review.suite;

import org.jspecify.annotations.NullMarked;
