/** Copies of decisions, for the console and for shadow mode. */
@NullMarked
package dev.gatehouse.gateway.observe.decisions;

import org.jspecify.annotations.NullMarked;
