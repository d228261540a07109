/** The {@code users} section. */
@NullMarked
package dev.gatehouse.config.users;

import org.jspecify.annotations.NullMarked;
