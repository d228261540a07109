/** Moves attributes between accounts and people, inbound and outbound. */
@NullMarked
package dev.gatehouse.directory.sync.flow;

import org.jspecify.annotations.NullMarked;
