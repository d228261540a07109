package dev.gatehouse.cli.store;

import com.google.common.base.Suppliers;
import dev.gatehouse.cli.options.ConfigurationOption;
import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.JsonOutput;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.store.CommandEvents;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.Sync;
import dev.gatehouse.directory.sync.report.ProblemReports;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.review.Phrases;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "sync",
    description =
        "Read the directory's sources now. The exit code is 1 if one fails or has problems.")
public final class SyncCommand implements Callable<Integer> {
  private static final int MOST_SHOWN = 50;

  @Mixin private final ConfigurationOption configuration = new ConfigurationOption();
  @Mixin private final JsonOutput output = new JsonOutput();

  @Parameters(arity = "0..1", paramLabel = "SOURCE", description = "Only this one.")
  private @Nullable String name;

  @Option(names = "--dry-run", description = "Show each join and creation, and change nothing.")
  private boolean dryRun;

  @Option(
      names = "--force",
      description =
          "Go on even if many people would be disabled, and read what seems unchanged too.")
  private boolean force;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write the problems there, as CSV.")
  private @Nullable Path reportFile;

  @Override
  public Integer call() throws InvalidConfigurationException {
    Settings settings = configuration.source().load(false);
    List<Source> sources = sources(settings, name);
    List<SyncReport> reports =
        StoreAccess.with(settings, store -> run(settings, store, sources, dryRun, force));
    output.print(
        reports,
        () ->
            Phrases.lines(
                reports.stream().flatMap(report -> lines(settings, report, dryRun)).toList()));
    if (!dryRun && reports.stream().noneMatch(SyncReport::failed)) {
      warnOfVacantRoles(settings);
    }
    if (reportFile != null) {
      ProblemReports.save(reportFile, reports);
    }
    return reports.stream().anyMatch(SyncReport::needsAttention)
        ? ExitCodes.NEGATIVE
        : ExitCodes.FINE;
  }

  /** Runs them, and notes for the audit log each that may have changed someone. */
  static List<SyncReport> run(
      Settings settings, Store store, List<Source> sources, boolean dryRun, boolean force) {
    List<SyncReport> reports =
        new Sync(store, InstantSource.system())
            .run(
                settings,
                sources,
                new Sync.Options(dryRun, force, step -> System.err.println(Phrases.oneLine(step))));
    for (SyncReport report : reports) {
      if (!dryRun
          && Stream.of("created", "joined", "updated", "left", "returned")
              .anyMatch(report.counts()::containsKey)) {
        new CommandEvents(store)
            .add(
                force ? "source_forced" : "source_run",
                "source",
                report.source(),
                "result",
                report.summary());
      }
    }
    return reports;
  }

  /** A misspelt location or business role is no error, but its role then holds for nobody. */
  private static void warnOfVacantRoles(Settings settings) {
    Supplier<List<User>> people = Suppliers.memoize(() -> StoredPeople.readOnly(settings));
    for (Role role : settings.roles().all()) {
      Condition when = role.when();
      if (when != null
          && when.readsPositions()
          && people.get().stream().noneMatch(user -> when.fitsPositionOf(user.person()))) {
        System.err.println(
            Phrases.oneLine(
                "warning: nobody has the position of the role "
                    + ErrorPhrases.quote(role.name())
                    + ": "
                    + when.source()
                    + ". Positions go by names, not keys."));
      }
    }
  }

  /** All of them, if {@code name} is null. */
  static List<Source> sources(Settings settings, @Nullable String name) {
    List<Source> all = settings.directory().sources();
    if (name == null && all.isEmpty()) {
      throw new StartupException(
          "the file has no directory.sources, so there is nothing to read", null);
    }
    return name == null
        ? all
        : List.of(
            settings
                .directory()
                .source(name)
                .orElseThrow(
                    () ->
                        new StartupException(
                            "unknown source "
                                + ErrorPhrases.quote(name)
                                + "; "
                                + ErrorPhrases.suggest(
                                    name, all.stream().map(Source::name).toList()),
                            null)));
  }

  static Stream<String> lines(Settings settings, SyncReport report, boolean dryRun) {
    List<String> lines = new ArrayList<>();
    (report.failed() && !dryRun ? List.<String>of() : report.steps())
        .forEach(step -> lines.add("  " + step));
    report.problems().stream()
        .limit(dryRun ? Long.MAX_VALUE : report.failed() ? 5 : MOST_SHOWN)
        .forEach(problem -> lines.add("  " + problem));
    if (!dryRun && !report.problems().isEmpty()) {
      lines.add("  All problems are in " + ProblemReports.file(settings, report.source()));
    }
    if (report.problems().stream().anyMatch(problem -> problem.kind().equals("held"))) {
      lines.add("  Settle a held account with `gatehouse inbox join`, `create` or `ignore`.");
    }
    if (!dryRun && report.counts().containsKey("ignored")) {
      lines.add("  `gatehouse inbox list` says why accounts are ignored.");
    }
    lines.add(report.summary());
    return lines.stream();
  }
}
