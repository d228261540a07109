/**
 * What the gateway does for the console: it keeps recent decisions, and lets admins through to its
 * pages.
 */
@NullMarked
package dev.gatehouse.gateway.reply.console;

import org.jspecify.annotations.NullMarked;
