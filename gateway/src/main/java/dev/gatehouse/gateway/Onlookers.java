package dev.gatehouse.gateway;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.gateway.authorize.Decisions;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;

/**
 * Shows decisions to the console and to shadow mode, under one configuration. With both off, it
 * does nothing.
 */
final class Onlookers {
  private final Settings settings;
  private final Services services;
  private final Decisions decisions;
  private final boolean readsHeaders;
  private final boolean hasConsole;

  Onlookers(Settings settings, Services services, Decisions decisions) {
    this.settings = settings;
    this.services = services;
    this.decisions = decisions;
    this.readsHeaders = Decisions.readHeaders(settings);
    this.hasConsole =
        settings.builtInAreas().stream().anyMatch(area -> area.kind() == BuiltInArea.Kind.CONSOLE);
  }

  void decided(Exchange exchange, Application application, Caller caller, boolean toOwnArea) {
    if (hasConsole && !toOwnArea) {
      services.recent.add(
          exchange, decisions.record(exchange, settings, application, caller, readsHeaders));
    }
    if (services.shadow.isOn()) {
      services.shadow.offer(
          decisions.record(
              exchange,
              settings,
              application,
              caller,
              readsHeaders || services.shadow.readsHeaders()));
    }
  }

  void finished(Exchange exchange) {
    if (hasConsole) {
      services.recent.finished(exchange);
    }
  }
}
