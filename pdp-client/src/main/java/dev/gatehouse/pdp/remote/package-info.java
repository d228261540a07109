/** What every protocol needs: bounded calls, the guards around them, and the cache. */
@NullMarked
package dev.gatehouse.pdp.remote;

import org.jspecify.annotations.NullMarked;
