package dev.gatehouse.config.directory;

import dev.gatehouse.config.smtp.Smtp;
import dev.gatehouse.config.smtp.SmtpReader;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.UniqueValues;
import dev.gatehouse.config.yaml.Value;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads {@code directory}. */
public final class DirectoryReader {
  private DirectoryReader() {}

  public static DirectorySettings read(Section directory, @Nullable Smtp smtp) {
    UniqueValues names = new UniqueValues();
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
