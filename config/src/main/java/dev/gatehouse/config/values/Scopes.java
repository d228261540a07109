package dev.gatehouse.config.values;

import dev.gatehouse.policy.InvalidRuleException;

/** OAuth scopes, and the values of {@code acr} and {@code amr}, which have the same form. */
public final class Scopes {
  private Scopes() {}

  public static String parse(String text) throws InvalidRuleException {
    if (!text.matches("[!#-\\[\\]-~]+")) {
      throw new InvalidRuleException(
          "it cannot have spaces or quotes; write several values as a list, like [one, two]");
    }
    return text;
  }
}
