/** Asks the rules and the decision points, and turns their verdict into HTTP. */
@NullMarked
package dev.gatehouse.gateway.authorize;

import org.jspecify.annotations.NullMarked;
