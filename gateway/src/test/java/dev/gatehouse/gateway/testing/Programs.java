package dev.gatehouse.gateway.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Streams;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Outside programs that some tests need. */
public final class Programs {
  private Programs() {}

  /**
   * Finds a program by any of its names: among those that {@code .ci/install} has fetched, or else
   * on the PATH. Without it the test is skipped or, when CI=true, fails.
   */
  public static Path require(String... names) {
    Optional<Path> found =
        Streams.concat(
                Stream.of(
                    System.getProperty("gatehouse.root", "..") + "/.ci/tools/" + names[0] + "/bin"),
                Splitter.on(File.pathSeparator).splitToStream(System.getenv("PATH")),
                Stream.of("/usr/sbin"))
            .flatMap(directory -> Stream.of(names).map(name -> Path.of(directory, name)))
            .filter(Files::isExecutable)
            .findFirst();
    return present(found, names[0]);
  }

  public static Path present(Optional<Path> found, String name) {
    if ("true".equals(System.getenv("CI"))) {
      assertThat(found).as("%s must be installed when CI=true", name).isPresent();
    }
    if (found.isEmpty()) {
      System.err.println("SKIPPED: " + name + " is not installed");
    }
    Assumptions.assumeTrue(found.isPresent(), name + " is not installed");
    return found.get();
  }

  /** libmodsecurity and the Core Rule Set, as Debian installs them. */
  public static void requireModSecurity() {
    present(
        Stream.of("x86_64", "aarch64")
            .map(machine -> Path.of("/usr/lib/" + machine + "-linux-gnu/libmodsecurity.so.3"))
            .filter(Files::exists)
            .findFirst(),
        "libmodsecurity3");
    present(
        Optional.of(Path.of("/etc/modsecurity/crs/crs-setup.conf")).filter(Files::exists),
        "modsecurity-crs");
  }
}
