/** What people can see and change about themselves. */
@NullMarked
package dev.gatehouse.idp.account;

import org.jspecify.annotations.NullMarked;
