/** Accounts that nobody owns: joined to a person, made into one, held or ignored. */
@NullMarked
package dev.gatehouse.directory.sync.inbox;

import org.jspecify.annotations.NullMarked;
