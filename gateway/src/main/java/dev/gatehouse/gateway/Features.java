package dev.gatehouse.gateway;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.ratelimit.RateLimit;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.config.server.Tls;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.policy.decision.Subcomponent;
import java.util.Optional;
import java.util.stream.Stream;

/** What an application uses, as far as that decides which stages it has. */
record Features(Application application, Settings settings) {
  static boolean httpsRedirect(Origin origin, Settings settings) {
    Tls tls = settings.server().tls();
    return tls != null && tls.redirect() && origin.secure();
  }

  boolean httpsRedirect() {
    return httpsRedirect(application.origin(), settings);
  }

  boolean backend() {
    return !application.routes().isEmpty();
  }

  boolean forwardAuth() {
    return application.forwardAuth() != null;
  }

  boolean builtInPages() {
    return BuiltInArea.Kind.of(application).isPresent();
  }

  boolean console() {
    return BuiltInArea.Kind.of(application).equals(Optional.of(BuiltInArea.Kind.CONSOLE));
  }

  boolean peopleApi() {
    return BuiltInArea.Kind.of(application).equals(Optional.of(BuiltInArea.Kind.PEOPLE_API));
  }

  boolean limitsByAddress() {
    return application.rateLimits().stream().anyMatch(limit -> limit.by() == RateLimit.By.ADDRESS);
  }

  boolean limitsByCaller() {
    return application.rateLimits().stream().anyMatch(limit -> limit.by() != RateLimit.By.ADDRESS);
  }

  boolean decisionPoints() {
    return subcomponents().anyMatch(one -> !one.pointChecks().isEmpty());
  }

  boolean visibility() {
    return subcomponents().anyMatch(one -> one.visibility() != null);
  }

  boolean guardedWrites() {
    return subcomponents()
        .anyMatch(one -> one.visibility() != null && one.visibility().guardWrites());
  }

  private Stream<Subcomponent> subcomponents() {
    return application.rules().subcomponents().stream();
  }
}
