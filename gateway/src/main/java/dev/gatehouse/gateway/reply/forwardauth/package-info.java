/** Answers to an edge proxy that asks whether a request may pass. */
@NullMarked
package dev.gatehouse.gateway.reply.forwardauth;

import org.jspecify.annotations.NullMarked;
