/** The {@code visibility} section, and a subcomponent's key of that name. */
@NullMarked
package dev.gatehouse.config.visibility;

import org.jspecify.annotations.NullMarked;
