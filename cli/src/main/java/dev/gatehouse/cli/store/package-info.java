/**
 * The commands that read or change the store: {@code user}, {@code client}, {@code sync}, {@code
 * inbox} and {@code backup}.
 */
@NullMarked
package dev.gatehouse.cli.store;

import org.jspecify.annotations.NullMarked;
