/** The embedded provider's clients, and the outside providers that it offers. */
@NullMarked
package dev.gatehouse.config.provider;

import org.jspecify.annotations.NullMarked;
