/** The {@code cluster} section: what several nodes share. */
@NullMarked
package dev.gatehouse.config.cluster;

import org.jspecify.annotations.NullMarked;
