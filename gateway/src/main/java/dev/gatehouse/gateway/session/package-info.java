/** Server-side sessions, and the stage that finds out who is asking. */
@NullMarked
package dev.gatehouse.gateway.session;

import org.jspecify.annotations.NullMarked;
