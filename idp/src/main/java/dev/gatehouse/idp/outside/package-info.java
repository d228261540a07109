/** Signing in through other providers, and which person each account there belongs to. */
@NullMarked
package dev.gatehouse.idp.outside;

import org.jspecify.annotations.NullMarked;
