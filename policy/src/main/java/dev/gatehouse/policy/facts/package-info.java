/** What a decision is made from: the person, the request and the network it came from. */
@NullMarked
package dev.gatehouse.policy.facts;

import org.jspecify.annotations.NullMarked;
