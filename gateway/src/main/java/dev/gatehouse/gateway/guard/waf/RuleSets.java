package dev.gatehouse.gateway.guard.waf;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.waf.Waf;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.gateway.guard.waf.modsecurity.RuleSet;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The compiled rules of one configuration. Applications with the same rules share them. */
public final class RuleSets {
  /** Long enough for a request that began under the old configuration to take hold of its rules. */
  private static final Executor AFTER_GRACE =
      CompletableFuture.delayedExecutor(3, TimeUnit.SECONDS);

  private final Map<RuleSources, RuleSet> bySources = new HashMap<>();
  private final IdentityHashMap<Waf, RuleSet> byWaf = new IdentityHashMap<>();

  /** Throws {@link StartupException}. Without any {@code waf}, nothing native is loaded. */
  public RuleSets(Settings settings) {
    try {
      settings
          .applications()
          .forEach(
              application ->
                  compile(application.waf(), "application \"" + application.name() + "\""));
      settings
          .decisionPoints()
          .pulled()
          .forEach(
              (point, pulled) ->
                  compile(pulled.template().waf(), "decision point \"" + point + "\""));
    } catch (RuntimeException e) {
      release();
      throw e;
    }
  }

  private void compile(@Nullable Waf waf, String owner) {
    if (waf == null) {
      return;
    }
    if (Math.max(waf.bodyLimit(), waf.responseLimit()) > BodyMemoryQuota.FOR_LARGE_UPLOADS) {
      throw new StartupException(
          "the waf of "
              + owner
              + " has a limit above the "
              + (BodyMemoryQuota.FOR_LARGE_UPLOADS >> 20)
              + "MiB that all large bodies share, an eighth of the heap; lower it, or give Java more memory",
          null);
    }
    RuleSources sources = RuleSources.of(waf);
    try {
      if (!bySources.containsKey(sources)) {
        bySources.put(sources, sources.compile());
      }
      byWaf.put(waf, bySources.get(sources));
    } catch (InvalidRuleException e) {
      throw new StartupException("the waf of " + owner + " has a bad rule: " + e.getMessage(), e);
    }
  }

  boolean isEmpty() {
    return byWaf.isEmpty();
  }

  RuleSet of(Waf waf) {
    return requireNonNull(byWaf.get(waf));
  }

  /**
   * Lets go of rules that are no longer in force. Requests in flight keep theirs until they end.
   */
  public void retire() {
    if (!isEmpty()) {
      AFTER_GRACE.execute(this::release);
    }
  }

  /** Lets go of rules that never came into force. */
  public void release() {
    bySources.values().forEach(RuleSet::release);
  }
}
