/** The {@code idp} section: the embedded provider, its clients and its upstreams. */
@NullMarked
package dev.gatehouse.config.idp;

import org.jspecify.annotations.NullMarked;
