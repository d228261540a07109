package dev.gatehouse.pages;

import java.util.Set;

/**
 * Asks whether a client may act for the person.
 *
 * @param host where they are sent afterwards; empty for a device
 * @param userCode what the device must be showing; empty for any other client
 */
public record ConsentForm(
    Form form, String client, String host, String login, Set<String> scopes, String userCode)
    implements View {

  public static String describe(String scope) {
    return switch (scope) {
      case "openid" -> "Know who you are";
      case "profile" -> "See your name and your groups";
      case "email" -> "See your e-mail address";
      case "groups" -> "See your groups";
      case "offline_access" -> "Keep its access after you sign out";
      default -> "Use the permission “" + scope + "”";
    };
  }
}
