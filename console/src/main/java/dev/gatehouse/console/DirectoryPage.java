package dev.gatehouse.console;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.directory.sync.report.SyncReport;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How each source's last run went, and its problems. */
public record DirectoryPage(Frame frame, List<Run> runs, Paged<SyncReport.Finding> problems) {
  /** {@code report} is null before the first run. */
  public record Run(Source source, @Nullable SyncReport report) {}

  static DirectoryPage of(
      Frame frame, Settings settings, Function<String, Optional<SyncReport>> reports) {
    List<Run> runs =
        settings.directory().sources().stream()
            .map(source -> new Run(source, reports.apply(source.name()).orElse(null)))
            .toList();
    return new DirectoryPage(
        frame,
        runs,
        Paged.of(
            frame,
            runs.stream()
                .flatMap(run -> Stream.ofNullable(run.report()))
                .flatMap(report -> report.problems().stream())
                .filter(problem -> frame.finds(Stream.of(problem.toString())))
                .toList()));
  }
}
