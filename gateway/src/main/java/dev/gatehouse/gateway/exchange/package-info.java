/** One request on its way through the pipeline, and the replies that Gatehouse writes itself. */
@NullMarked
package dev.gatehouse.gateway.exchange;

import org.jspecify.annotations.NullMarked;
