/** Lets admins through to the console's pages. */
@NullMarked
package dev.gatehouse.gateway.reply.console;

import org.jspecify.annotations.NullMarked;
