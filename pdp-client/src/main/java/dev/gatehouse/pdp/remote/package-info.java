/** What every protocol needs: bounded calls, the limits around them, and the cache. */
@NullMarked
package dev.gatehouse.pdp.remote;

import org.jspecify.annotations.NullMarked;
