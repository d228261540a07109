/** What a policy does, worked out without a server, by the code that the proxy decides with. */
@NullMarked
package dev.gatehouse.review;

import org.jspecify.annotations.NullMarked;
