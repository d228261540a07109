/** The store's tables of accounts, and of changes that wait for their source. */
@NullMarked
package dev.gatehouse.directory.sync.storage;

import org.jspecify.annotations.NullMarked;
