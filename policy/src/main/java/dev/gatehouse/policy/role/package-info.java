/** Roles: who holds each, and which others each brings with it. */
@NullMarked
package dev.gatehouse.policy.role;

import org.jspecify.annotations.NullMarked;
