package dev.gatehouse.cli.serve;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.yaml.LoadedFiles;
import dev.gatehouse.directory.polling.Poller;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The candidate of {@code serve --shadow}. It is read again when it changes, and needs none of its
 * secrets.
 */
final class ShadowFile implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ShadowFile.class);
  private static final Duration POLL = Duration.ofSeconds(1);

  private final Path file;
  private final Poller poller = new Poller("gatehouse-shadow-file", 1);
  private volatile boolean broken;
  private LoadedFiles files = LoadedFiles.withoutSecrets();

  ShadowFile(Path file) {
    this.file = file;
  }

  Settings load() throws InvalidConfigurationException {
    files = LoadedFiles.withoutSecrets();
    return SettingsLoader.load(file, SettingsLoader.text(file, files), System.getenv(), files);
  }

  void watch(Server server) {
    server.metrics().gauge("gatehouse.shadow.broken", () -> broken ? 1 : 0);
    LOG.info("comparing each decision with the shadow candidate {}", file);
    poller.repeat(POLL, POLL, () -> reloadIfChanged(server), e -> fail(List.of(e.toString())));
  }

  private void reloadIfChanged(Server server) {
    try {
      if (!files.now().equals(files.asRead())) {
        server.shadow(load());
        broken = false;
        LOG.info("reloaded the shadow candidate");
      }
    } catch (InvalidConfigurationException e) {
      fail(e.problems());
    }
  }

  private void fail(List<?> causes) {
    broken = true;
    LOG.warn("the shadow candidate was not reloaded, and the last one stays in place:");
    causes.forEach(cause -> LOG.warn("{}", cause));
  }

  @Override
  public void close() {
    poller.interrupt();
  }
}
