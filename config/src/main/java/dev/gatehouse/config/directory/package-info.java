/** The {@code directory} section: the sources that people come from. */
@NullMarked
package dev.gatehouse.config.directory;

import org.jspecify.annotations.NullMarked;
