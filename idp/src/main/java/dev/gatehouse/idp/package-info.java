/**
 * The embedded OpenID Connect provider: Spring Authorization Server on a private listener that only
 * the gateway can use.
 */
@NullMarked
package dev.gatehouse.idp;

import org.jspecify.annotations.NullMarked;
