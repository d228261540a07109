/**
 * The library's interface: {@link dev.gatehouse.pdp.DecisionPoint} and its {@link
 * dev.gatehouse.pdp.Answer}. All else, here and in the packages below, serves the gateway and can
 * change.
 */
@NullMarked
package dev.gatehouse.pdp;

import org.jspecify.annotations.NullMarked;
