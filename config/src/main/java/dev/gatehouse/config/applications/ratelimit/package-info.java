/** The {@code rate-limit} of an application or a subcomponent. */
@NullMarked
package dev.gatehouse.config.applications.ratelimit;

import org.jspecify.annotations.NullMarked;
