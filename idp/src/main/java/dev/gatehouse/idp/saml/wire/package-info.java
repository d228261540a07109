/**
 * SAML's XML, signatures, encryption and bindings. Only plain records cross its border, so that a
 * library can take its place.
 */
@NullMarked
package dev.gatehouse.idp.saml.wire;

import org.jspecify.annotations.NullMarked;
