/** Second factors: how each is made, kept and checked. */
@NullMarked
package dev.gatehouse.idp.factor;

import org.jspecify.annotations.NullMarked;
