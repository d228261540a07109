/**
 * The private loopback listener, which answers only the gateway, and the guards that every page
 * passes.
 */
@NullMarked
package dev.gatehouse.idp.listener;

import org.jspecify.annotations.NullMarked;
