/** Settings of remote decision points. */
@NullMarked
package dev.gatehouse.config.remote;

import org.jspecify.annotations.NullMarked;
