package dev.gatehouse.config.keys;

import dev.gatehouse.policy.InvalidRuleException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A stored password or client secret.
 *
 * @param value with its {@code {argon2}} or {@code {bcrypt}} label
 */
public record PasswordHash(String value) {
  private static final Pattern BCRYPT =
      Pattern.compile("(?:\\{bcrypt})?(\\$2[aby]\\$(\\d\\d)\\$[./A-Za-z0-9]{53})");
  private static final Pattern ARGON2 =
      Pattern.compile(
          "(?:\\{argon2})?(\\$argon2(?:id|i|d)\\$v=19\\$m=([1-9]\\d{0,8}),t=([1-9]\\d{0,8}),p=([1-9]\\d{0,8})\\$[A-Za-z0-9+/]{11,}\\$[A-Za-z0-9+/]{22,})");

  /** Checks the form, and that one sign-in cannot use up the server's memory or time. */
  public static PasswordHash parse(String text) throws InvalidRuleException {
    Matcher bcrypt = BCRYPT.matcher(text);
    if (bcrypt.matches()) {
      int cost = Integer.parseInt(bcrypt.group(2));
      if (cost < 4 || cost > 16) {
        throw new InvalidRuleException(
            "its bcrypt cost must be from 4 to 16; make a new one with `gatehouse hash-password`");
      }
      return new PasswordHash("{bcrypt}" + bcrypt.group(1));
    }
    Matcher argon2 = ARGON2.matcher(text);
    if (!argon2.matches()) {
      throw new InvalidRuleException(
          "it is not a whole bcrypt or Argon2 hash; make one with `gatehouse hash-password`");
    }
    if (Integer.parseInt(argon2.group(2)) > 131_072
        || Integer.parseInt(argon2.group(3)) > 16
        || Integer.parseInt(argon2.group(4)) > 16) {
      throw new InvalidRuleException(
          "its Argon2 cost is above m=131072,t=16,p=16; make a new one with `gatehouse hash-password`");
    }
    return new PasswordHash("{argon2}" + argon2.group(1));
  }

  @Override
  public String toString() {
    return "(a hash)";
  }
}
