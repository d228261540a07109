/** Sends mail. */
@NullMarked
package dev.gatehouse.directory.mail;

import org.jspecify.annotations.NullMarked;
