package dev.gatehouse.config.load;

import dev.gatehouse.config.Field;
import dev.gatehouse.config.HeaderNames;
import dev.gatehouse.config.IdentityHeader;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.config.yaml.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads an application's {@code identity-headers}. */
final class IdentityHeadersReader {

  private IdentityHeadersReader() {}

  static List<IdentityHeader> read(Value mapping, List<IdentityHeader> defaults) {
    if (!mapping.isPresent()) {
      return defaults;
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
              value
                  .parse(Field::parseOfPerson)
                  .ifPresent(field -> headers.add(new IdentityHeader(name, field)));
            });
    return List.copyOf(headers);
  }
}
