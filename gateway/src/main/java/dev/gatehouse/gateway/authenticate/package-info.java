/**
 * Finds out who is asking. Each kind of credential has an {@link
 * dev.gatehouse.gateway.authenticate.Authenticator} in a package below this one.
 */
@NullMarked
package dev.gatehouse.gateway.authenticate;

import org.jspecify.annotations.NullMarked;
