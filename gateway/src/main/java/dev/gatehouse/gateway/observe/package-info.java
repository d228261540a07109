/** What operators see: the audit and access logs, metrics, traces and the management listener. */
@NullMarked
package dev.gatehouse.gateway.observe;

import org.jspecify.annotations.NullMarked;
