/** Access tokens, signed or opaque. */
@NullMarked
package dev.gatehouse.gateway.authenticate.token;

import org.jspecify.annotations.NullMarked;
