/**
 * The library's interface: {@link dev.gatehouse.pdp.DecisionPoint}. The packages below this one
 * serve the gateway, and can change.
 */
@NullMarked
package dev.gatehouse.pdp;

import org.jspecify.annotations.NullMarked;
