/** The headers that tell a backend who came, and from where. */
@NullMarked
package dev.gatehouse.gateway.forward.identity;

import org.jspecify.annotations.NullMarked;
