/**
 * The commands that ask about a policy: {@code explain}, {@code test}, {@code diff}, {@code
 * who-can} and {@code what-can}.
 */
@NullMarked
package dev.gatehouse.cli.review;

import org.jspecify.annotations.NullMarked;
