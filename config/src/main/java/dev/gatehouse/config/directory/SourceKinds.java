package dev.gatehouse.config.directory;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Section;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** The kinds of source, each under its key. A source has exactly one of these keys. */
final class SourceKinds {
  private static final ImmutableMap<String, Function<Section, Tables>> READERS =
      ImmutableMap.<String, Function<Section, Tables>>builder()
          .put("sql", SqlDatabaseReader::read)
          .put("csv", FlatFilesReader::read)
          .buildOrThrow();

  private SourceKinds() {}

  static Tables read(Section source) {
    Map<String, Tables> given = new LinkedHashMap<>();
    READERS.forEach(
        (key, reader) -> {
          Section section = section(source, key);
          if (section.isPresent()) {
            given.put(key, reader.apply(section));
          }
        });
    if (given.isEmpty()) {
      source.require("csv", "{users: people.csv}");
      return FlatFilesReader.read(section(source, "csv"));
    }
    String first = given.keySet().iterator().next();
    for (String other : Iterables.skip(given.keySet(), 1)) {
      source
          .get(first)
          .keyError(
              source.label() + " has both " + other + " and " + first + "; make a source for each");
    }
    return requireNonNull(given.get(first));
  }

  private static Section section(Section source, String key) {
    return source.get(key).section(ErrorPhrases.quote(key) + " of " + source.label());
  }
}
