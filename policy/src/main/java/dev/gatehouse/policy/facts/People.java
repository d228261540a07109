package dev.gatehouse.policy.facts;

import org.jspecify.annotations.Nullable;

/** The people whom Gatehouse holds itself. Asked on each request, so a change counts at once. */
public interface People {
  /** The person with this {@link Person#subject}, or null if there is none or they are disabled. */
  @Nullable Person findActive(String subject);

  /**
   * What an access token must carry to be this person's, as they are now. Null if there is none
   * such.
   */
  @Nullable String stampOf(String subject);
}
