/** The listeners, and what protects them before a request reaches the pipeline. */
@NullMarked
package dev.gatehouse.gateway.listen;

import org.jspecify.annotations.NullMarked;
