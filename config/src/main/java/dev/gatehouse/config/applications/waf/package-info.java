/** An application's {@code waf}. */
@NullMarked
package dev.gatehouse.config.applications.waf;

import org.jspecify.annotations.NullMarked;
