/** The grants at the token endpoint. */
@NullMarked
package dev.gatehouse.idp.grant;

import org.jspecify.annotations.NullMarked;
