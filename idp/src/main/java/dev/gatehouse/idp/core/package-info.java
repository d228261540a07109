/**
 * What all of the provider's pages and endpoints share: its configuration in force, its paths, and
 * a request with the means to answer it.
 */
@NullMarked
package dev.gatehouse.idp.core;

import org.jspecify.annotations.NullMarked;
