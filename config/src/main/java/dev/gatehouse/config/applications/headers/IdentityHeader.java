package dev.gatehouse.config.applications.headers;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ImmutableList;
import dev.gatehouse.config.values.Field;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.path.Percent;
import java.util.Collection;
import java.util.Set;
import java.util.StringJoiner;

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

  /** What the backend gets; the empty string if the header is left out. */
  public String valueFor(Person person, Set<String> roles) {
    return encode(requireNonNullElse(value.of(person, roles), ""));
  }

  private static String encode(Object value) {
    if (value instanceof Collection<?> values) {
      StringJoiner joined = new StringJoiner(",");
      values.forEach(item -> joined.add(encode(item)));
      return joined.toString();
    }
    String text = value.toString();
    // HTTP drops spaces at the ends, which would turn " alice" into "alice".
    return Percent.encode(text, text.startsWith(" ") || text.endsWith(" ") ? "%, " : "%,");
  }
}
