/** The {@code roles} section. */
@NullMarked
package dev.gatehouse.config.roles;

import org.jspecify.annotations.NullMarked;
