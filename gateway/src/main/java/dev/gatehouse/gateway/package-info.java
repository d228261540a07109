/**
 * The gateway. {@link dev.gatehouse.gateway.Stages} lists a request's way, and the packages below
 * follow it: listen, read, guard, authenticate, authorize, forward and reply. {@link
 * dev.gatehouse.gateway.Wiring} makes the objects.
 */
@NullMarked
package dev.gatehouse.gateway;

import org.jspecify.annotations.NullMarked;
