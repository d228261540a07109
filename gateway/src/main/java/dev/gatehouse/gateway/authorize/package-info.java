/** The stage that asks the policy, and turns a refusal into HTTP. */
@NullMarked
package dev.gatehouse.gateway.authorize;

import org.jspecify.annotations.NullMarked;
