/** Options that several commands share, and the configuration that they name. */
@NullMarked
package dev.gatehouse.cli.options;

import org.jspecify.annotations.NullMarked;
