/** Connections to backends: pools, TLS, name look-ups, circuit breakers and balancing. */
@NullMarked
package dev.gatehouse.gateway.forward.upstream;

import org.jspecify.annotations.NullMarked;
