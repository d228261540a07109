package dev.gatehouse.gateway;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.server.Tls;
import dev.gatehouse.config.values.Origin;

/** What an application uses, as far as that decides which stages it has. */
record ApplicationFeatures(Application application, Settings settings) {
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

  boolean decisionPoints() {
    return application.rules().subcomponents().stream()
        .anyMatch(one -> !one.pointChecks().isEmpty());
  }

  boolean visibility() {
    return application.rules().filtersReplies();
  }
}
