/** Which records a person sees, and which of their fields. */
@NullMarked
package dev.gatehouse.policy.visibility;

import org.jspecify.annotations.NullMarked;
