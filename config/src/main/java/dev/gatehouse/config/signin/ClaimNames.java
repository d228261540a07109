package dev.gatehouse.config.signin;

import java.util.Map;

/**
 * Which claims describe a person. A name with dots can be one claim, or a path into nested ones.
 */
public record ClaimNames(
    String login, String email, String name, String groups, Map<String, String> attributes) {
  public static final ClaimNames DEFAULT =
      new ClaimNames("preferred_username", "email", "name", "groups", Map.of());
}
