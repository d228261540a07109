package dev.gatehouse.config.applications.waf;

import com.google.common.collect.ImmutableList;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.policy.InvalidRuleException;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Finds the files of the OWASP Core Rule Set, in the order in which they are loaded. */
final class CoreRuleSets {
  private static final String SETUP = "crs-setup.conf";

  private CoreRuleSets() {}

  static Waf.CoreRuleSet installed() throws InvalidRuleException {
    Path debian = Path.of("/etc/modsecurity/crs");
    Path unpacked = Path.of("/opt/owasp-crs");
    if (Files.exists(debian.resolve(SETUP))) {
      return of(debian, Path.of("/usr/share/modsecurity-crs/rules"));
    }
    if (Files.exists(unpacked)) {
      return in(unpacked);
    }
    throw new InvalidRuleException(
        "the Core Rule Set is not installed; on Debian or Ubuntu run `apt-get install modsecurity-crs`, or else unpack a release and name its directory here");
  }

  /** An unpacked release. */
  static Waf.CoreRuleSet in(Path directory) throws InvalidRuleException {
    if (!Files.exists(directory.resolve(SETUP))) {
      throw new InvalidRuleException(
          directory
              + " has no "
              + SETUP
              + "; write crs for the installed Core Rule Set, name a rule file or, in an unpacked release, copy "
              + SETUP
              + ".example to that name");
    }
    return of(directory, directory.resolve("rules"));
  }

  /**
   * Debian keeps the files for local exclusions beside the setup. Their numbers give their place.
   */
  private static Waf.CoreRuleSet of(Path setup, Path rules) throws InvalidRuleException {
    List<Path> shipped = list(rules, "*.conf");
    if (shipped.isEmpty()) {
      throw new InvalidRuleException(rules + " has no rule files; install the Core Rule Set again");
    }
    Stream<Path> ordered =
        Stream.concat(shipped.stream(), list(setup, "{REQUEST,RESPONSE}-*.conf").stream())
            .sorted(Comparator.comparing(Path::getFileName));
    return new Waf.CoreRuleSet(Stream.concat(Stream.of(setup.resolve(SETUP)), ordered).toList());
  }

  private static List<Path> list(Path directory, String glob) throws InvalidRuleException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, glob)) {
      return ImmutableList.copyOf(files);
    } catch (IOException e) {
      throw new InvalidRuleException("cannot read " + directory + ": " + FileErrors.describe(e));
    }
  }
}
