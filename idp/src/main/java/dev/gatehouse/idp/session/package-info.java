/** The provider's own sessions, and the pages that start and end them. */
@NullMarked
package dev.gatehouse.idp.session;

import org.jspecify.annotations.NullMarked;
