/** People's sessions at the provider, and telling clients when one ends. */
@NullMarked
package dev.gatehouse.idp.session;

import org.jspecify.annotations.NullMarked;
