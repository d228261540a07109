/** One reader for each section of the file. Checking and loading are the same code. */
@NullMarked
package dev.gatehouse.config.load;

import org.jspecify.annotations.NullMarked;
