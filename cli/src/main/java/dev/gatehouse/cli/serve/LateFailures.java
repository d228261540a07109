package dev.gatehouse.cli.serve;

import java.io.IOException;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import reactor.netty.channel.AbortedException;

/** Failures that Reactor can hand to nobody, since their work has ended. */
final class LateFailures {
  private LateFailures() {}

  static void log(Throwable failure) {
    LoggerFactory.getLogger(Server.class)
        .atLevel(levelOf(failure))
        .setCause(failure)
        .log("a failure came after its work had ended");
  }

  /**
   * A connection can break, or be cut by us, just as its call ends and is reported. That is no
   * fault of ours.
   */
  static Level levelOf(Throwable failure) {
    return failure instanceof IOException || failure instanceof AbortedException
        ? Level.DEBUG
        : Level.ERROR;
  }
}
