package dev.gatehouse.cli.serve;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.spi.ContextAwareBase;
import ch.qos.logback.core.status.NopStatusListener;
import com.google.common.collect.ImmutableMap;

/**
 * Sets up the log on standard error. Logback finds it as a service; an XML file would cost each
 * start 400 more classes.
 */
public final class ServerLog extends ContextAwareBase implements Configurator {
  /** Control characters are replaced, so that nobody's text can forge a line. */
  private static final String LINE =
      "%d{yyyy-MM-dd'T'HH:mm:ss.SSSX,UTC} %-5level %replace(%msg){'\\p{Cc}', '?'}%n";

  private static final ImmutableMap<String, Level> LEVELS =
      ImmutableMap.<String, Level>builder()
          .put(Logger.ROOT_LOGGER_NAME, Level.WARN)
          .put("dev.gatehouse", Level.INFO)
          // At lower levels these quote request lines, which can hold secrets.
          .put("reactor.netty", Level.ERROR)
          .put("io.netty", Level.ERROR)
          .put("org.apache", Level.ERROR)
          .put("org.springframework", Level.ERROR)
          // It reports each client that breaks the protocol as an error.
          .put("reactor.netty.transport.ServerTransport", Level.OFF)
          // We report the store's failures ourselves, once and without its address's options.
          .put("com.zaxxer.hikari", Level.OFF)
          .put("org.flywaydb", Level.OFF)
          .put("org.postgresql", Level.OFF)
          .put("org.springframework.transaction", Level.OFF)
          .buildOrThrow();

  @Override
  public ExecutionStatus configure(LoggerContext loggers) {
    loggers.getStatusManager().add(new NopStatusListener());
    LEVELS.forEach((name, level) -> loggers.getLogger(name).setLevel(level));
    loggers.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(queued(standardError(loggers), loggers));
    Runtime.getRuntime().addShutdownHook(new Thread(loggers::stop, "log-flush"));
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  private static Appender<ILoggingEvent> standardError(LoggerContext loggers) {
    PatternLayoutEncoder encoder = new PatternLayoutEncoder();
    encoder.setContext(loggers);
    encoder.setPattern(LINE);
    encoder.start();
    ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
    console.setContext(loggers);
    console.setTarget("System.err");
    console.setEncoder(encoder);
    console.start();
    return console;
  }

  /** Event loops must not wait for the log; when it is full, lines are dropped. */
  private static Appender<ILoggingEvent> queued(
      Appender<ILoggingEvent> out, LoggerContext loggers) {
    AsyncAppender queue = new AsyncAppender();
    queue.setContext(loggers);
    queue.setQueueSize(4096);
    queue.setNeverBlock(true);
    queue.addAppender(out);
    queue.start();
    return queue;
  }
}
