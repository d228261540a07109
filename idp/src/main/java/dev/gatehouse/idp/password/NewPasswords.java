package dev.gatehouse.idp.password;

import java.util.Optional;

/** What a password must be like when it is set. */
public final class NewPasswords {
  public static final int SHORTEST = 8;

  private NewPasswords() {}

  /** Why it cannot be used, as a sentence; empty if it can. */
  public static Optional<String> fault(String password, String login) {
    if (password.codePointCount(0, password.length()) < SHORTEST
        || password.length() > PasswordCheck.MAX_LENGTH) {
      return Optional.of(
          "A password has " + SHORTEST + " to " + PasswordCheck.MAX_LENGTH + " characters.");
    }
    if (password.equalsIgnoreCase(login) || password.codePoints().distinct().count() < 3) {
      return Optional.of("This password is too easy to guess.");
    }
    return Optional.empty();
  }
}
