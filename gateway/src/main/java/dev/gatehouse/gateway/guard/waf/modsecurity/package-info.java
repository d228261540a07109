/**
 * libmodsecurity 3 as Java objects, and the threads that it runs on. Nothing here knows of HTTP
 * servers.
 */
@NullMarked
package dev.gatehouse.gateway.guard.waf.modsecurity;

import org.jspecify.annotations.NullMarked;
