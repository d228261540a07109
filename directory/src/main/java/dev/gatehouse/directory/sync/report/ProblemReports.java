package dev.gatehouse.directory.sync.report;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.smtp.Smtp;
import dev.gatehouse.directory.mail.Mailer;
import dev.gatehouse.directory.source.SourceFailure;
import dev.gatehouse.directory.source.Spreadsheets;
import jakarta.mail.MessagingException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells admins of a run's problems, in a CSV file and by mail. */
public final class ProblemReports {
  private static final Logger LOG = LoggerFactory.getLogger(ProblemReports.class);
  private static final int MOST_MAILED = 200;

  private final Settings settings;
  private final SourceStates states;

  public ProblemReports(Settings settings, SourceStates states) {
    this.settings = settings;
    this.states = states;
  }

  /** Where the problems of a source's last run are. */
  public static Path file(Settings settings, String source) {
    return settings.dataDir().resolve("reports").resolve(source + ".csv");
  }

  /** Throws {@link SourceFailure}. */
  public static void save(Path file, List<SyncReport> reports) {
    Spreadsheets.save(
        file,
        List.of("source", "kind", "file", "line", "key", "cause"),
        reports.stream()
            .flatMap(
                report ->
                    Stream.concat(
                        Stream.of(report.cause())
                            .filter(cause -> !cause.isEmpty())
                            .map(
                                cause ->
                                    List.of(report.source(), report.outcome(), "", "", "", cause)),
                        report.problems().stream()
                            .map(
                                one ->
                                    List.of(
                                        report.source(),
                                        one.kind(),
                                        one.file(),
                                        one.line() == 0 ? "" : "" + one.line(),
                                        one.key(),
                                        one.cause()))))
            .toList(),
        true);
  }

  /** The run stands even if this fails. The same problems are mailed once. */
  public void publish(SyncReport report) {
    try {
      save(file(settings, report.source()), List.of(report));
    } catch (SourceFailure e) {
      LOG.warn("{}", e.getMessage());
    }
    Smtp smtp = settings.smtp();
    String digest =
        Secrets.digest(
            report.cause()
                + report.problems().stream().map(one -> one.key() + one.cause()).toList());
    if (smtp == null || !states.markMailed(report.source(), digest) || !report.needsAttention()) {
      return;
    }
    String text =
        Stream.concat(
                    Stream.of(report.summary(), ""),
                    report.problems().stream().limit(MOST_MAILED).map(Object::toString))
                .collect(Collectors.joining("\n"))
            + "\n\nAll of them are in "
            + file(settings, report.source())
            + ".\n";
    for (String to : settings.directory().reportTo()) {
      try {
        new Mailer()
            .send(smtp, to, "Gatehouse: the source " + report.source() + " needs attention", text);
      } catch (MessagingException e) {
        LOG.warn(
            "the report of {} could not be mailed through {}: {}",
            report.source(),
            smtp,
            e.getMessage());
        states.markMailed(report.source(), "");
      }
    }
  }
}
