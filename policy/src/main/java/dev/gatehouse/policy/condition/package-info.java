/** The {@code when} conditions: CEL, type-checked at load, with a three-valued result. */
@NullMarked
package dev.gatehouse.policy.condition;

import org.jspecify.annotations.NullMarked;
