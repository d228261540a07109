/** Answers to an edge proxy that asks whether a request may pass. */
@NullMarked
package dev.gatehouse.gateway.forwardauth;

import org.jspecify.annotations.NullMarked;
