/** The settings under {@code directory}. */
@NullMarked
package dev.gatehouse.config.directory;

import org.jspecify.annotations.NullMarked;
