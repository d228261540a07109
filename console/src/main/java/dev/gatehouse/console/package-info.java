/** The admins' web pages. They show the policy and the running gateway, and change no rule. */
@NullMarked
package dev.gatehouse.console;

import org.jspecify.annotations.NullMarked;
