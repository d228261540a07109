/**
 * The web application firewall: what is shown to the engine and when, and what follows from its
 * answers.
 */
@NullMarked
package dev.gatehouse.gateway.guard.waf;

import org.jspecify.annotations.NullMarked;
