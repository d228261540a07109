/** Server-side sessions: in memory for one node, in Redis for several. */
@NullMarked
package dev.gatehouse.gateway.authenticate.session;

import org.jspecify.annotations.NullMarked;
