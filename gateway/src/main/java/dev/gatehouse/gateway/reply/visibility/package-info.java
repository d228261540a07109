/** Shows each person only the records and fields that their filters let them see. */
@NullMarked
package dev.gatehouse.gateway.reply.visibility;

import org.jspecify.annotations.NullMarked;
