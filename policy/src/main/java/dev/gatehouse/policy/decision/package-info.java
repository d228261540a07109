/** Subcomponents, grants, and the one piece of code that turns them into a decision. */
@NullMarked
package dev.gatehouse.policy.decision;

import org.jspecify.annotations.NullMarked;
