/** Secrets that count once, and the limits on guessing them. */
@NullMarked
package dev.gatehouse.idp.ticket;

import org.jspecify.annotations.NullMarked;
