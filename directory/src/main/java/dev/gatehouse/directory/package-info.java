/**
 * The directory, and its one public extension point, {@link
 * dev.gatehouse.directory.AttributeHandler}.
 */
@NullMarked
package dev.gatehouse.directory;

import org.jspecify.annotations.NullMarked;
