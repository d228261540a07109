/** The people who are kept in the store. */
@NullMarked
package dev.gatehouse.directory.people;

import org.jspecify.annotations.NullMarked;
