/**
 * A {@link dev.gatehouse.directory.source.Connector} for each kind of source: it reads the tables,
 * and writes changes back.
 */
@NullMarked
package dev.gatehouse.directory.source;

import org.jspecify.annotations.NullMarked;
