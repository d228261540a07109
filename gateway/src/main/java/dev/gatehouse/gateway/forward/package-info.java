/**
 * Routes, and the forwarding of requests to backends. Spring Cloud Gateway runs each route's filter
 * chain; the last filter is ours.
 */
@NullMarked
package dev.gatehouse.gateway.forward;

import org.jspecify.annotations.NullMarked;
