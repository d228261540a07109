/** Accounts and people as a run has them in memory. */
@NullMarked
package dev.gatehouse.directory.sync.model;

import org.jspecify.annotations.NullMarked;
