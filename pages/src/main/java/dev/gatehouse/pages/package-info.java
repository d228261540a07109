/**
 * The pages that visitors see. They need no script and load nothing, so they work on any host and
 * path.
 */
@NullMarked
package dev.gatehouse.pages;

import org.jspecify.annotations.NullMarked;
