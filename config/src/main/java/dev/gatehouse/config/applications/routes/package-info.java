/** An application's {@code upstream} and {@code routes}, with their filters and connections. */
@NullMarked
package dev.gatehouse.config.applications.routes;

import org.jspecify.annotations.NullMarked;
