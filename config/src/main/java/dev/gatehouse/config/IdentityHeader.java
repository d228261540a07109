package dev.gatehouse.config;

import com.google.common.collect.ImmutableList;

/**
 * A header that tells the backend something about the person.
 *
 * @param key the attribute's or claim's name; empty for the other sources
 */
public record IdentityHeader(String name, Source source, String key) {
  public static final ImmutableList<IdentityHeader> DEFAULTS =
      ImmutableList.of(
          new IdentityHeader("eid_user", Source.LOGIN, ""),
          new IdentityHeader("X-Forwarded-User", Source.LOGIN, ""),
          new IdentityHeader("X-Forwarded-Email", Source.EMAIL, ""),
          new IdentityHeader("X-Forwarded-Groups", Source.GROUPS, ""),
          new IdentityHeader("X-Forwarded-Roles", Source.ROLES, ""));

  /** Where the value comes from. */
  public enum Source {
    LOGIN,
    EMAIL,
    NAME,
    GROUPS,
    ROLES,
    ATTRIBUTES,
    CLAIMS
  }
}
