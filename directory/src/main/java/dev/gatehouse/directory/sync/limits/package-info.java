/** Stops a run that would remove or grant more than a damaged export should be able to. */
@NullMarked
package dev.gatehouse.directory.sync.limits;

import org.jspecify.annotations.NullMarked;
