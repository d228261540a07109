package dev.gatehouse.config;

import com.google.common.collect.ImmutableList;

/** A header that tells the backend something about the person. */
public record IdentityHeader(String name, Field value) {
  public static final ImmutableList<IdentityHeader> DEFAULTS =
      ImmutableList.of(
          new IdentityHeader("eid_user", Field.LOGIN),
          new IdentityHeader("X-Forwarded-User", Field.LOGIN),
          new IdentityHeader("X-Forwarded-Email", Field.EMAIL),
          new IdentityHeader("X-Forwarded-Groups", Field.GROUPS),
          new IdentityHeader("X-Forwarded-Roles", Field.ROLES));

  /**
   * Without {@code eid_user}, which a CGI-style backend would join with {@code EID-USER} into
   * "alice,alice".
   */
  public static final ImmutableList<IdentityHeader> EMPOWERID =
      ImmutableList.of(
          new IdentityHeader("EID-USER", Field.LOGIN),
          new IdentityHeader("X-Empowerid-Username", Field.LOGIN));
}
