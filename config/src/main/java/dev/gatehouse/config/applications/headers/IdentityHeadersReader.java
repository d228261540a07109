package dev.gatehouse.config.applications.headers;

import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.values.Field;
import dev.gatehouse.config.yaml.UniqueValues;
import dev.gatehouse.config.yaml.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads an application's {@code identity-headers}. */
public final class IdentityHeadersReader {

  private IdentityHeadersReader() {}

  public static List<IdentityHeader> read(Value mapping, List<IdentityHeader> defaults) {
    if (!mapping.isPresent()) {
      return defaults;
    }
    List<IdentityHeader> headers = new ArrayList<>();
    UniqueValues names = new UniqueValues();
    mapping
        .entries()
        .forEach(
            (name, value) -> {
              if (!HeaderNames.isToken(name)) {
                value.keyError(
                    ErrorPhrases.quote(name)
                        + " is not a header name; use letters, digits, - and _");
              } else if (HeaderNames.isReserved(name) || name.equalsIgnoreCase("cookie")) {
                value.keyError(
                    "Gatehouse sets " + ErrorPhrases.quote(name) + " itself; choose another name");
              }
              names.add(
                  name.toLowerCase(Locale.ROOT),
                  value,
                  "the header " + ErrorPhrases.quote(name),
                  "keep one of them");
              value
                  .parse(Field::parseOfPerson)
                  .ifPresent(field -> headers.add(new IdentityHeader(name, field)));
            });
    return List.copyOf(headers);
  }
}
