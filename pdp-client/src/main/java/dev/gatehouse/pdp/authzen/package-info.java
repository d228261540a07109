/** The OpenID AuthZEN Authorization API 1.0. */
@NullMarked
package dev.gatehouse.pdp.authzen;

import org.jspecify.annotations.NullMarked;
