/** The clients: the gateway, those in the configuration, and those that have registered. */
@NullMarked
package dev.gatehouse.idp.client;

import org.jspecify.annotations.NullMarked;
