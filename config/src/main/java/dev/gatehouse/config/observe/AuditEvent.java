package dev.gatehouse.config.observe;

import org.jspecify.annotations.Nullable;

/**
 * One line of the audit log. What is not known is null.
 *
 * @param path without parameters or query
 */
public record AuditEvent(
    String event,
    @Nullable String requestId,
    @Nullable String person,
    @Nullable String application,
    @Nullable String subcomponent,
    String verdict,
    String reason,
    @Nullable String ip,
    @Nullable String method,
    @Nullable String path) {}
