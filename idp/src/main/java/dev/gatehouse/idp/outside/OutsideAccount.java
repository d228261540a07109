package dev.gatehouse.idp.outside;

import com.google.common.base.CharMatcher;
import dev.gatehouse.policy.facts.ClaimPath;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What an outside provider has said about someone.
 *
 * @param attributes the values of each attribute that it has a say in
 */
public record OutsideAccount(
    String subject, Map<String, Object> claims, Map<String, List<String>> attributes) {
  private static final int MOST_CHARACTERS = 256;
  private static final int MOST_GROUPS = 1_000;

  /** The empty string if it is absent, or not one short line. */
  String text(String claim) {
    return ClaimPath.find(claims, claim) instanceof String text && isPlain(text) ? text : "";
  }

  List<String> texts(String claim) {
    Object value = ClaimPath.find(claims, claim);
    return (value instanceof List<?> list ? list.stream() : Stream.ofNullable(value))
        .map(String::valueOf)
        .filter(OutsideAccount::isPlain)
        .limit(MOST_GROUPS)
        .toList();
  }

  /** The empty string unless the provider says that it has verified the address. */
  String verifiedEmail() {
    return String.valueOf(claims.get("email_verified")).equals("true") ? text("email") : "";
  }

  public static boolean isPlain(String text) {
    return !text.isBlank()
        && text.length() <= MOST_CHARACTERS
        && CharMatcher.javaIsoControl().matchesNoneOf(text);
  }
}
