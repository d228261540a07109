/**
 * What all parts of the provider share: its settings, its paths and its way of answering with a
 * page.
 */
@NullMarked
package dev.gatehouse.idp.realm;

import org.jspecify.annotations.NullMarked;
