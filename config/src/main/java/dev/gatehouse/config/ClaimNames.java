package dev.gatehouse.config;

import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.Map;

/**
 * Which claims describe a person. A name with dots can be one claim, or a path into nested ones.
 */
public record ClaimNames(
    String login, String email, String name, String groups, Map<String, String> attributes) {
  public static final ClaimNames DEFAULT =
      new ClaimNames("preferred_username", "email", "name", "groups", Map.of());

  public List<String> all() {
    return ImmutableList.<String>builder()
        .add(login, email, name, groups)
        .addAll(attributes.values())
        .build();
  }
}
