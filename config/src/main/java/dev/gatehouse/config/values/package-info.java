/** Kinds of value that several sections use: addresses, paths, fields and scopes. */
@NullMarked
package dev.gatehouse.config.values;

import org.jspecify.annotations.NullMarked;
