/** Kinds of value that several sections use: addresses, paths and fields. */
@NullMarked
package dev.gatehouse.config.values;

import org.jspecify.annotations.NullMarked;
