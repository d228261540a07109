package dev.gatehouse.policy.facts;

import org.jspecify.annotations.Nullable;

/** The people whom Gatehouse holds itself. Asked on each request, so a change counts at once. */
public interface People {
  /** The person with exactly this login, or null if there is none or they are disabled. */
  @Nullable Person findActive(String login);
}
