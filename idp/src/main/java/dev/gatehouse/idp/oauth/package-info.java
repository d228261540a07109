/**
 * The OAuth and OpenID Connect endpoints: Spring Authorization Server, with our clients, keys and
 * claims.
 */
@NullMarked
package dev.gatehouse.idp.oauth;

import org.jspecify.annotations.NullMarked;
