/** Turns a source's tables into accounts, and accounts into people. */
@NullMarked
package dev.gatehouse.directory.sync;

import org.jspecify.annotations.NullMarked;
