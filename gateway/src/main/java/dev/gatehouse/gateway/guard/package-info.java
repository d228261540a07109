/**
 * Stages that protect an application whoever is asking: https, CORS, rate limits and the firewall.
 */
@NullMarked
package dev.gatehouse.gateway.guard;

import org.jspecify.annotations.NullMarked;
