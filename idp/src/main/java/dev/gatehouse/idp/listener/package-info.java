/** The private loopback listener, which answers only the gateway. */
@NullMarked
package dev.gatehouse.idp.listener;

import org.jspecify.annotations.NullMarked;
