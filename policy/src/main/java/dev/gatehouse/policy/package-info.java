/** Facts in, decision out. Nothing in this module does I/O or knows about Spring. */
@NullMarked
package dev.gatehouse.policy;

import org.jspecify.annotations.NullMarked;
