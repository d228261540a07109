/**
 * The request pipeline. {@link dev.gatehouse.gateway.Pipeline} shows its stages in order; each has
 * a package below this one.
 */
@NullMarked
package dev.gatehouse.gateway;

import org.jspecify.annotations.NullMarked;
