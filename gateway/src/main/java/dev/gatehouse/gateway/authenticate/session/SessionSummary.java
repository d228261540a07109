package dev.gatehouse.gateway.authenticate.session;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What an admin is shown of a session. It cannot be used to sign in. */
public record SessionSummary(
    String login,
    String subject,
    @Nullable String providerSession,
    String origin,
    Instant started) {}
