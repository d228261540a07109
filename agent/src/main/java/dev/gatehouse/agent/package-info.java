/** A servlet filter that tells a Java backend whom Gatehouse has let in. */
@NullMarked
package dev.gatehouse.agent;

import org.jspecify.annotations.NullMarked;
