/** Reads the tables of flat files and of databases, and writes changes back. */
@NullMarked
package dev.gatehouse.directory.source;

import org.jspecify.annotations.NullMarked;
