/** Signing keys, what clients have been authorized to do, and the tokens that say so. */
@NullMarked
package dev.gatehouse.idp.token;

import org.jspecify.annotations.NullMarked;
