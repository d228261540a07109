package dev.gatehouse.config;

import dev.gatehouse.policy.decision.Rules;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One protected application.
 *
 * @param routes one of which is for the root
 * @param assertion whether the backend gets a signed token about the person
 */
public record Application(
    String name,
    Origin origin,
    List<Route> routes,
    boolean preserveHost,
    boolean allowEncodedSlash,
    List<IdentityHeader> identityHeaders,
    boolean assertion,
    @Nullable Cors cors,
    Rules rules) {}
