/** The {@code decision-points} section: AuthZEN and EmpowerID servers. */
@NullMarked
package dev.gatehouse.config.decisionpoints;

import org.jspecify.annotations.NullMarked;
