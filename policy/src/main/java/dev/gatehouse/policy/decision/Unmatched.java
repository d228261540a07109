package dev.gatehouse.policy.decision;

/** Who may reach a path that no subcomponent matches. */
public enum Unmatched {
  DENY,
  SIGNED_IN,
  ANYONE
}
