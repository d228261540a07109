package dev.gatehouse.config.load;

import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.config.HeaderNames;
import dev.gatehouse.config.IdentityHeader;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.config.yaml.Words;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an application's {@code identity-headers}. */
final class IdentityHeadersReader {
  private static final Pattern SOURCE =
      Pattern.compile("user\\.(?:(login|email|name|groups|roles)|(attributes|claims)\\.(.+))");

  private IdentityHeadersReader() {}

  static List<IdentityHeader> read(Value mapping) {
    if (!mapping.isPresent()) {
      return IdentityHeader.DEFAULTS;
    }
    List<IdentityHeader> headers = new ArrayList<>();
    Distinct names = new Distinct();
    mapping
        .entries()
        .forEach(
            (name, value) -> {
              if (!HeaderNames.isToken(name)) {
                value.keyError(
                    Words.quote(name) + " is not a header name; use letters, digits, - and _");
              } else if (HeaderNames.isReserved(name) || name.equalsIgnoreCase("cookie")) {
                value.keyError(
                    "Gatehouse sets " + Words.quote(name) + " itself; choose another name");
              }
              names.add(
                  name.toLowerCase(Locale.ROOT),
                  value,
                  "the header " + Words.quote(name),
                  "keep one of them");
              value.parse(text -> header(name, text)).ifPresent(headers::add);
            });
    return List.copyOf(headers);
  }

  private static IdentityHeader header(String name, String text) throws InvalidRuleException {
    Matcher source = SOURCE.matcher(text);
    if (!source.matches()) {
      throw new InvalidRuleException(
          "write user.login, user.email, user.name, user.groups, user.roles, user.attributes.NAME or user.claims.NAME");
    }
    String field = requireNonNullElse(source.group(1), source.group(2));
    return new IdentityHeader(
        name,
        IdentityHeader.Source.valueOf(field.toUpperCase(Locale.ROOT)),
        requireNonNullElse(source.group(3), ""));
  }
}
