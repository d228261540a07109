/** The stage that finds out who is asking: by an access token, or else by a session. */
@NullMarked
package dev.gatehouse.gateway.authenticate;

import org.jspecify.annotations.NullMarked;
