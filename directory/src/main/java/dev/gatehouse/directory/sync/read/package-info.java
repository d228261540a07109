/** Reads a source's tables into accounts, and sorts out the bad rows. */
@NullMarked
package dev.gatehouse.directory.sync.read;

import org.jspecify.annotations.NullMarked;
