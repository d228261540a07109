/**
 * The OpenID provider as its client sees it: discovery, keys, tokens, and what their claims say
 * about a person.
 */
@NullMarked
package dev.gatehouse.gateway.authenticate.oidc;

import org.jspecify.annotations.NullMarked;
