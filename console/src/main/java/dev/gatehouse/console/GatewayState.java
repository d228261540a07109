package dev.gatehouse.console;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.authenticate.session.SessionSummary;
import dev.gatehouse.gateway.observe.decisions.RecentDecisions;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * What the console reads of the running gateway.
 *
 * @param settings those in force, with the applications that decision points have brought
 */
public record GatewayState(
    Supplier<Settings> settings, RecentDecisions recent, Sessions sessions, MeterRegistry meters) {
  /** The live sessions of all nodes. */
  public interface Sessions {
    /** Up to {@code most} of those that {@code filter} accepts. It may block. */
    List<SessionSummary> find(Predicate<SessionSummary> filter, int most);
  }
}
