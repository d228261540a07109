package dev.gatehouse.cli.serve;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.yaml.LoadedFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The candidate of {@code serve --shadow}. It is read again when it changes, and needs none of its
 * secrets.
 */
final class ShadowFile implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ShadowFile.class);

  private final Path file;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          new ThreadFactoryBuilder()
              .setNameFormat("gatehouse-shadow-file")
              .setDaemon(true)
              .build());
  private LoadedFiles files = LoadedFiles.withoutSecrets();

  ShadowFile(Path file) {
    this.file = file;
  }

  Settings load() throws InvalidConfigurationException {
    files = LoadedFiles.withoutSecrets();
    return SettingsLoader.load(file, SettingsLoader.text(file, files), System.getenv(), files);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task catches what would end it.
  void watch(Server server) {
    AtomicBoolean broken = new AtomicBoolean();
    server.metrics().gauge("gatehouse.shadow.broken", () -> broken.get() ? 1 : 0);
    LOG.info("comparing each decision with the shadow candidate {}", file);
    thread.scheduleWithFixedDelay(
        () -> {
          try {
            if (!files.now().equals(files.asRead())) {
              server.shadow(load());
              broken.set(false);
              LOG.info("reloaded the shadow candidate");
            }
          } catch (InvalidConfigurationException | RuntimeException | Error e) {
            broken.set(true);
            LOG.warn("the shadow candidate was not reloaded, and the last one stays in place:");
            (e instanceof InvalidConfigurationException invalid
                    ? invalid.problems()
                    : List.of(e.toString()))
                .forEach(problem -> LOG.warn("{}", problem));
          }
        },
        1,
        1,
        TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
