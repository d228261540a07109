package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.match.PathMatcher;
import java.util.List;

/** A protected part of an application. With no {@code allow}, it allows nobody. */
public record Subcomponent(
    String name, PathMatcher matcher, List<Grant> allow, List<Grant> deny, boolean mfa) {}
