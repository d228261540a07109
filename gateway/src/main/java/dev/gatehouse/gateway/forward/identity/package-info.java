/** The headers and the signed assertion that tell a backend who has come. */
@NullMarked
package dev.gatehouse.gateway.forward.identity;

import org.jspecify.annotations.NullMarked;
