/** What the client gets: a backend's reply, filtered if need be, or one of Gatehouse's own. */
@NullMarked
package dev.gatehouse.gateway.reply;

import org.jspecify.annotations.NullMarked;
