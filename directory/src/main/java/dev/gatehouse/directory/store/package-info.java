/** The database, in SQLite or PostgreSQL, and the encryption of what is secret in it. */
@NullMarked
package dev.gatehouse.directory.store;

import org.jspecify.annotations.NullMarked;
