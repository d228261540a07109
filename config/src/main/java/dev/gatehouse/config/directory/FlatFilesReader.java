package dev.gatehouse.config.directory;

import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads a source's {@code csv}. */
final class FlatFilesReader {
  private FlatFilesReader() {}

  static Tables read(Section csv) {
    Map<TableKind, Source.Layout> layouts = new EnumMap<>(TableKind.class);
    Map<TableKind, Path> files = new EnumMap<>(TableKind.class);
    for (TableKind kind : TableKind.values()) {
      Value value =
          kind == TableKind.USERS ? csv.require(kind.key(), "people.csv") : csv.get(kind.key());
      Map<String, String> columns = new LinkedHashMap<>();
      if (value.isMapping() && kind != TableKind.USERS) {
        Section table = value.section(ErrorPhrases.quote(kind.key()));
        columns.putAll(ColumnsReader.read(table.get("map")));
        columns.keySet().stream()
            .filter(field -> !kind.fields().containsKey(field))
            .forEach(
                field ->
                    table
                        .get("map")
                        .unknown("field", field, table.label(), kind.fields().keySet()));
        value = table.require("file", kind.key() + ".csv");
      }
      value
          .path()
          .ifPresent(
              file -> {
                files.put(kind, file);
                layouts.put(kind, new Source.Layout(columns));
              });
    }
    return new Tables(
        new FlatFiles(
            files,
            csv.get("encoding").parse(FlatFilesReader::charset).orElse(null),
            csv.get("export").path().orElse(null)),
        layouts);
  }

  private static Charset charset(String text) throws InvalidRuleException {
    try {
      return Charset.forName(text);
    } catch (IllegalArgumentException e) {
      throw new InvalidRuleException(
          "Java has no such encoding; write it like windows-1250 or Shift_JIS");
    }
  }
}
