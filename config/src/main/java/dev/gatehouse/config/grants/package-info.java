/**
 * The entries under {@code allow} and {@code deny}, which several sections have: the names that
 * they may use, and the warnings about them.
 */
@NullMarked
package dev.gatehouse.config.grants;

import org.jspecify.annotations.NullMarked;
