/** Rate limits: who is counted with whom, and the buckets that count. */
@NullMarked
package dev.gatehouse.gateway.guard.ratelimit;

import org.jspecify.annotations.NullMarked;
