/**
 * The OpenID Connect client: sending people to the provider, taking them back, and signing them
 * out.
 */
@NullMarked
package dev.gatehouse.gateway.authenticate.signin;

import org.jspecify.annotations.NullMarked;
