/** An application's {@code identity-headers}, and the header names that are reserved. */
@NullMarked
package dev.gatehouse.config.applications.headers;

import org.jspecify.annotations.NullMarked;
