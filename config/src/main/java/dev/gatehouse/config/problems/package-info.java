/** What can be wrong with a configuration, and the words for it. */
@NullMarked
package dev.gatehouse.config.problems;

import org.jspecify.annotations.NullMarked;
