package dev.gatehouse.config.load;

import dev.gatehouse.config.Smtp;
import dev.gatehouse.config.directory.DirectorySettings;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads {@code directory}. */
final class DirectoryReader {
  private DirectoryReader() {}

  static DirectorySettings read(Section directory, @Nullable Smtp smtp) {
    Distinct names = new Distinct();
    List<Source> sources =
        directory.get("sources").someItems().stream()
            .flatMap(item -> new SourceReader(item.section("source")).read(names).stream())
            .toList();
    List<Path> jars =
        directory.get("jars").items().stream().flatMap(item -> item.path().stream()).toList();
    Value reportTo = directory.get("report-to");
    if (reportTo.isPresent() && smtp == null) {
      reportTo.keyError("reports are sent by mail; add \"smtp\", or remove this");
    }
    return new DirectorySettings(
        sources,
        jars,
        reportTo.isPresent() || smtp == null
            ? reportTo.each(SmtpReader::from)
            : List.of(smtp.from()));
  }
}
