package dev.gatehouse.gateway;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import dev.gatehouse.gateway.authorize.DecisionPointClients;
import dev.gatehouse.gateway.guard.waf.RuleSets;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.pdp.remote.PointConnection;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds the configuration in force, and replaces it after a reload or a decision point's pull. */
final class ConfigurationHolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);

  /** Makes all that lasts for one configuration. */
  interface Compiler {
    ActiveConfiguration compile(
        Settings configured, DecisionPointClients points, RuleSets wafRules);
  }

  private final Compiler compiler;
  private final Function<DecisionPointSettings, PointConnection> connect;
  private final Metrics metrics;
  private volatile @Nullable ActiveConfiguration active;
  private DecisionPointClients points = DecisionPointClients.NONE;
  private DecisionPointClients started = DecisionPointClients.NONE;
  private @Nullable Settings configured;
  private @Nullable RuleSets wafRules;

  ConfigurationHolder(
      Compiler compiler,
      Function<DecisionPointSettings, PointConnection> connect,
      Metrics metrics) {
    this.compiler = compiler;
    this.connect = connect;
    this.metrics = metrics;
  }

  ActiveConfiguration active() {
    return requireNonNull(active);
  }

  /**
   * Swaps the whole configuration or, if this throws, none of it. Then call {@link
   * #startPullsAndDiscovery}.
   */
  synchronized void apply(Settings settings) {
    EventLog.check(settings.logs());
    RuleSets nextRules = new RuleSets(settings);
    try {
      DecisionPointClients next = points.next(settings.decisionPoints().points(), connect);
      active = compiler.compile(settings, next, nextRules);
      points = next;
    } catch (RuntimeException e) {
      nextRules.release();
      throw e;
    }
    replaceWafRules(nextRules);
    configured = settings;
    metrics.decisionPoints(points.gauges());
    sweep();
  }

  private void replaceWafRules(@Nullable RuleSets next) {
    if (wafRules != null) {
      wafRules.retire();
    }
    wafRules = next;
  }

  /** Compiles the same file again, since something else that the stages depend on has changed. */
  synchronized void recompile() {
    active = compiler.compile(requireNonNull(configured), points, requireNonNull(wafRules));
    sweep();
  }

  /** Starts the pulls of decision points, and fetches the provider's discovery document. */
  synchronized void startPullsAndDiscovery() {
    points.takeOverFrom(started, this::applyPull);
    started = points;
    active()
        .provider()
        .discover()
        .subscribe(
            null,
            failure ->
                LOG.warn(
                    "the identity provider cannot be used yet, and is tried again on each sign-in: {}",
                    failure.getMessage()));
  }

  /** If this fails, the rules in force run on until they expire. */
  private void applyPull() {
    try {
      recompile();
    } catch (RuntimeException e) {
      LOG.error("the pulled applications could not be put in force", e);
    }
  }

  /** Frees ended sessions, and reports the breakers in force. Call it now and then. */
  synchronized void sweep() {
    metrics.breakers(active().breakers());
    active().sessions().sweep();
  }

  @Override
  public synchronized void close() {
    DecisionPointClients.NONE.takeOverFrom(started, () -> {});
    replaceWafRules(null);
  }
}
