/**
 * The entries under {@code allow} and {@code deny}, which several sections have, and the names that
 * they may use.
 */
@NullMarked
package dev.gatehouse.config.grants;

import org.jspecify.annotations.NullMarked;
