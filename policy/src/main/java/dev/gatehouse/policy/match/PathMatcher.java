package dev.gatehouse.policy.match;

/** The part of a subcomponent that says which paths it covers. */
public sealed interface PathMatcher permits PathTemplate, PathPattern {}
