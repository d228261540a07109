package dev.gatehouse.pdp.remote;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.TimeUnit;
import reactor.core.scheduler.Schedulers;

/**
 * The time of Reactor's scheduler. The timers here run on it too, so a test moves one clock for
 * all.
 */
public final class SchedulerClock extends Clock {
  public static final SchedulerClock CLOCK = new SchedulerClock();

  private SchedulerClock() {}

  static long nanos() {
    return Schedulers.parallel().now(TimeUnit.NANOSECONDS);
  }

  @Override
  public Instant instant() {
    return Instant.ofEpochMilli(Schedulers.parallel().now(TimeUnit.MILLISECONDS));
  }

  @Override
  public ZoneId getZone() {
    return ZoneOffset.UTC;
  }

  @Override
  public Clock withZone(ZoneId zone) {
    throw new UnsupportedOperationException("this clock is only for instants");
  }
}
