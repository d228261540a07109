/**
 * The {@code applications} section: an application and its rules. Its larger keys have packages of
 * their own.
 */
@NullMarked
package dev.gatehouse.config.applications;

import org.jspecify.annotations.NullMarked;
