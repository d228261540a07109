/** Configuration from environment variables alone, for when there is no file. */
@NullMarked
package dev.gatehouse.config.environment;

import org.jspecify.annotations.NullMarked;
