/** The {@code server} and {@code management} sections: the listeners. */
@NullMarked
package dev.gatehouse.config.server;

import org.jspecify.annotations.NullMarked;
