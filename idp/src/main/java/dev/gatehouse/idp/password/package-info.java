/** Password hashes, and the check of a sign-in attempt with its throttling. */
@NullMarked
package dev.gatehouse.idp.password;

import org.jspecify.annotations.NullMarked;
