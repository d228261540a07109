/** What pages on other sites may do: CORS, and the origin of WebSockets. */
@NullMarked
package dev.gatehouse.gateway.guard.cors;

import org.jspecify.annotations.NullMarked;
