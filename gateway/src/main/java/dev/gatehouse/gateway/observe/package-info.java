/** What operators see: metrics and the management listener. */
@NullMarked
package dev.gatehouse.gateway.observe;

import org.jspecify.annotations.NullMarked;
