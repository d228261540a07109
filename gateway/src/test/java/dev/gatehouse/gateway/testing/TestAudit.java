package dev.gatehouse.gateway.testing;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.gateway.observe.EventLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** An audit log of a test's own. */
public final class TestAudit implements AutoCloseable {
  private final EventLog log = new EventLog(InstantSource.system());
  private final Path file;
  private final Settings settings;

  public TestAudit() throws IOException {
    this.file = Files.createTempFile("audit", ".jsonl");
    this.settings =
        TestSettings.shop("unmatched: anyone", "audit: {file: '" + file + "', decisions: all}");
  }

  public Audit audit() {
    return new Audit(log, settings.logs());
  }

  public EventLog log() {
    return log;
  }

  /** Ends the log, and gives each line like "decision alice api deny rate_limited". */
  public List<String> lines() throws IOException {
    log.close();
    return Files.readAllLines(file).stream()
        .map(JsonMapper.shared()::readTree)
        .map(
            line ->
                Stream.of("event", "person", "subcomponent", "verdict", "reason")
                    .map(line::path)
                    .filter(JsonNode::isString)
                    .map(JsonNode::asString)
                    .collect(Collectors.joining(" ")))
        .toList();
  }

  @Override
  public void close() throws IOException {
    log.close();
    Files.delete(file);
  }
}
