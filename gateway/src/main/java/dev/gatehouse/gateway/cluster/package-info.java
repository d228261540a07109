/** The connection to the Redis that several nodes share. */
@NullMarked
package dev.gatehouse.gateway.cluster;

import org.jspecify.annotations.NullMarked;
