/** The {@code sign-in} section: the provider, claims and sessions. */
@NullMarked
package dev.gatehouse.config.signin;

import org.jspecify.annotations.NullMarked;
