package dev.gatehouse.gateway.observe;

import com.google.common.base.Ascii;
import com.google.common.collect.Queues;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.config.observe.Logs;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.StartupException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * Writes JSON lines on a thread of its own. If they come faster than they can be written, the
 * excess is dropped and counted: a stuck disk must not stop the gateway.
 */
public final class EventLog implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EventLog.class);
  private static final int MAX_QUEUED = 16_384;
  private static final int MAX_TEXT = 2_048;

  /** Escaping all but ASCII also covers the line separators that only some readers know. */
  private static final JsonMapper JSON =
      JsonMapper.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private record Line(Optional<Path> file, Instant time, Map<String, @Nullable Object> fields) {}

  private final BlockingQueue<Line> queue = new ArrayBlockingQueue<>(MAX_QUEUED);
  private final LongAdder lost = new LongAdder();
  private final Thread writer = new Thread(this::writeUntilClosed, "gatehouse-log");
  private final InstantSource clock;
  private volatile boolean closed;
  private final LineWriter output = new LineWriter();
  private final Set<Optional<Path>> failing = new HashSet<>();

  public EventLog(InstantSource clock) {
    this.clock = clock;
    writer.setDaemon(true);
    writer.start();
  }

  /** Throws {@link StartupException} unless the logs' files can be written. */
  public static void check(Logs logs) {
    for (Path file :
        Stream.of(logs.auditFile(), logs.accessFile()).filter(Objects::nonNull).toList()) {
      IOException e = new LineWriter().write(file, List.of()).failure();
      if (e != null) {
        throw new StartupException(
            "cannot write the log "
                + file
                + ": "
                + FileErrors.describe(e)
                + "; name a file in a directory that this user can write",
            e);
      }
    }
  }

  public void audit(Logs logs, AuditEvent event) {
    audit(logs, event, Map.of());
  }

  public void audit(Logs logs, AuditEvent event, Map<String, ?> more) {
    write(logs.auditFile(), fields(event, more));
  }

  /** For an event from another time. */
  public void audit(Logs logs, Instant time, AuditEvent event, Map<String, ?> more) {
    queue(logs.auditFile(), time, fields(event, more));
  }

  /** The same, but it returns when the line is written. False if it could not be. */
  public boolean auditNow(Logs logs, Instant time, AuditEvent event, Map<String, ?> more) {
    Optional<Path> file = Optional.ofNullable(logs.auditFile());
    return put(file, List.of(new Line(file, time, fields(event, more)))) == 0;
  }

  private static Map<String, @Nullable Object> fields(AuditEvent event, Map<String, ?> more) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("event", event.event());
    fields.put("request_id", event.requestId());
    fields.put("person", event.person());
    fields.put("application", event.application());
    fields.put("subcomponent", event.subcomponent());
    fields.put("verdict", event.verdict());
    fields.put("reason", event.reason());
    fields.put("ip", event.ip());
    fields.put("method", event.method());
    fields.put("path", event.path());
    fields.putAll(more);
    return fields;
  }

  /** Queues a line for {@code file}, or for standard output if that is null. */
  void write(@Nullable Path file, Map<String, @Nullable Object> fields) {
    queue(file, clock.instant(), fields);
  }

  private void queue(@Nullable Path file, Instant time, Map<String, @Nullable Object> fields) {
    fields.replaceAll(
        (name, value) ->
            value instanceof String text ? Ascii.truncate(text, MAX_TEXT, "...") : value);
    if (!queue.offer(new Line(Optional.ofNullable(file), time, fields))) {
      lost.increment();
    }
  }

  public long lost() {
    return lost.sum();
  }

  private void writeUntilClosed() {
    while (!closed || !queue.isEmpty()) {
      List<Line> batch = new ArrayList<>();
      Queues.drainUninterruptibly(queue, batch, MAX_QUEUED / 16, Duration.ofMillis(100));
      batch.stream().collect(Collectors.groupingBy(Line::file)).forEach(this::flush);
    }
  }

  private void flush(Optional<Path> file, List<Line> lines) {
    try {
      lost.add(put(file, lines));
    } catch (RuntimeException | OutOfMemoryError e) {
      // Left to end this thread, it would end the log.
      lost.add(lines.size());
      LOG.error("lines of a log are lost", e);
    }
  }

  /** Returns how many did not get there. */
  private synchronized int put(Optional<Path> file, List<Line> lines) {
    LineWriter.Outcome outcome =
        output.write(file.orElse(null), lines.stream().map(EventLog::json).toList());
    IOException failure = outcome.failure();
    if (failure == null) {
      failing.remove(file);
    } else if (failing.add(file)) {
      LOG.warn(
          "cannot write the log {}: {}",
          file.map(Path::toString).orElse("on standard output"),
          FileErrors.describe(failure));
    }
    return outcome.lost();
  }

  private static String json(Line line) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("time", line.time().truncatedTo(ChronoUnit.MILLIS).toString());
    fields.putAll(line.fields());
    return JSON.writeValueAsString(fields);
  }

  @Override
  public void close() {
    closed = true;
    Uninterruptibles.joinUninterruptibly(writer, Duration.ofSeconds(3));
  }
}
