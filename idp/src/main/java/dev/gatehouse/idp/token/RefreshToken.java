package dev.gatehouse.idp.token;

import com.google.common.base.Splitter;
import dev.gatehouse.config.keys.Secrets;
import java.util.List;
import java.util.Optional;

/**
 * All tokens of one family share their first half. So one row recognises each that was ever issued,
 * and only someone who has held one can name the family.
 */
public record RefreshToken(String family, String secret) {

  public static RefreshToken first() {
    return new RefreshToken(Secrets.token(), Secrets.token());
  }

  public static Optional<RefreshToken> parse(String text) {
    List<String> halves = Splitter.on('.').limit(2).splitToList(text);
    return halves.size() == 2 && halves.stream().allMatch(Secrets::isToken)
        ? Optional.of(new RefreshToken(halves.get(0), halves.get(1)))
        : Optional.empty();
  }

  public RefreshToken next() {
    return new RefreshToken(family, Secrets.token());
  }

  public String value() {
    return family + "." + secret;
  }

  @Override
  public String toString() {
    return "(a refresh token)";
  }
}
