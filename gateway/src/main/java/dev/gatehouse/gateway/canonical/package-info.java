/** The first stages: a request becomes canonical, and its host picks the application. */
@NullMarked
package dev.gatehouse.gateway.canonical;

import org.jspecify.annotations.NullMarked;
