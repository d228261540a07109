/** Background work that asks the store, or a file, again and again what has changed. */
@NullMarked
package dev.gatehouse.directory.polling;

import org.jspecify.annotations.NullMarked;
