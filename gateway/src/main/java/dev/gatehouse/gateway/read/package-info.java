/** The first stages: a request becomes canonical, and its host picks the application. */
@NullMarked
package dev.gatehouse.gateway.read;

import org.jspecify.annotations.NullMarked;
