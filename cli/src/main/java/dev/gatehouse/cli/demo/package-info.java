/** The sample shop that the demo protects. It has no sign-in or access code of its own. */
@NullMarked
package dev.gatehouse.cli.demo;

import org.jspecify.annotations.NullMarked;
