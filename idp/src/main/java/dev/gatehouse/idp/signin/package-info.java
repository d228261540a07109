/** The pages of a sign-in, and the order in which a person goes through them. */
@NullMarked
package dev.gatehouse.idp.signin;

import org.jspecify.annotations.NullMarked;
