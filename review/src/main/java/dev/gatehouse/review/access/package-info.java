/** {@code who-can} and {@code what-can}: who can make a request, and what one person can reach. */
@NullMarked
package dev.gatehouse.review.access;

import org.jspecify.annotations.NullMarked;
