/** Certificates, keys, secrets and password hashes, and the files that hold them. */
@NullMarked
package dev.gatehouse.config.keys;

import org.jspecify.annotations.NullMarked;
