package dev.gatehouse.e2e.harness;

import com.google.common.base.Suppliers;
import dev.gatehouse.gateway.testing.Backend;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** How Java is started for the packaged product. */
final class Runtimes {
  private static final String RECORD = "-XX:ArchiveClassesAtExit=";
  private static final Path ARCHIVE = Product.ROOT.resolve("e2e/target/classes.jsa");
  private static final Supplier<Path> RECORDED = Suppliers.memoize(Runtimes::recordClasses);

  /** Another launcher than the tests' own, such as the image's trimmed one. */
  private static final String OTHER = System.getProperty("gatehouse.java");

  private Runtimes() {}

  /** The command up to the jar. Hundreds of starts share one archive of loaded classes. */
  static List<String> java(List<String> options) {
    List<String> command = new ArrayList<>();
    if (ignoresHangUp()) {
      command.addAll(List.of("env", "--default-signal=HUP"));
    }
    command.add(
        OTHER != null ? OTHER : Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // These processes are short-lived, and the optimising compiler would only compete with the
    // tests.
    command.add("-XX:TieredStopAtLevel=1");
    if (OTHER == null
        && System.getProperty("java.vm.info", "").contains("sharing")
        && !options.contains(RECORD + ARCHIVE)) {
      command.addAll(List.of("-XX:SharedArchiveFile=" + RECORDED.get(), "-Xlog:cds*=off"));
    }
    command.addAll(options);
    return command;
  }

  /** As under nohup. A child would inherit that, and Java does not undo it. */
  private static boolean ignoresHangUp() {
    try {
      return Files.readAllLines(Path.of("/proc/self/status")).stream()
          .anyMatch(line -> line.matches("SigIgn:.*[13579bdf]"));
    } catch (IOException notLinux) {
      return false;
    }
  }

  /** Tests in other processes wait for the one that records. */
  private static Path recordClasses() {
    try (FileChannel file =
            FileChannel.open(
                ARCHIVE.resolveSibling("classes.lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE);
        FileLock unused = file.lock()) {
      if (Files.exists(ARCHIVE)
          && Files.getLastModifiedTime(ARCHIVE).compareTo(Files.getLastModifiedTime(Product.JAR))
              > 0) {
        return ARCHIVE;
      }
      Files.deleteIfExists(ARCHIVE);
      try (Backend backend = new Backend();
          Product product =
              new Product(
                  Files.createTempDirectory(ARCHIVE.getParent(), "recording"),
                  """
                  applications:
                    - name: shop
                      url: http://shop.test
                      upstream: %s
                      subcomponents:
                        - {name: all, prefix: /, allow: {when: "user.login == 'alice'"}}
                        - {name: exports, pattern: export, allow: signed-in}
                  users: [{login: alice, password: "${HASH}"}]
                  """
                      .formatted(backend.url()),
                  RECORD + ARCHIVE,
                  "-Xlog:cds*=off")) {
        product.visitor().signIn("http://shop.test/export", "alice");
      }
      return ARCHIVE;
    } catch (Exception e) {
      throw new IllegalStateException("cannot record the product's classes", e);
    }
  }
}
