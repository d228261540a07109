package dev.gatehouse.policy.decision;

/**
 * A remote decision point that must also say yes.
 *
 * @param resource how that point knows the subcomponent
 * @param readsRoles whether its answer can depend on the person's roles
 */
public record DecisionPointCheck(
    String decisionPoint, String application, String resource, boolean readsRoles) {}
