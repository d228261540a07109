/**
 * Stages that protect an application beside its rules: https, CORS, rate limits and the firewall.
 */
@NullMarked
package dev.gatehouse.gateway.guard;

import org.jspecify.annotations.NullMarked;
