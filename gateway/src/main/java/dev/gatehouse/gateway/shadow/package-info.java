/** Deciding live requests under a second configuration, only to compare. */
@NullMarked
package dev.gatehouse.gateway.shadow;

import org.jspecify.annotations.NullMarked;
