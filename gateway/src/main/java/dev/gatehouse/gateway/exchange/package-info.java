/**
 * What all stages share: one request with what is known of it, what a stage is, and the replies
 * that Gatehouse writes itself.
 */
@NullMarked
package dev.gatehouse.gateway.exchange;

import org.jspecify.annotations.NullMarked;
