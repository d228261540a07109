package dev.gatehouse.gateway;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.ConsoleAccess;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.authenticate.Caller;
import dev.gatehouse.gateway.decide.Decisions;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Shows decisions to the console and to shadow mode, under one configuration. With both off, it
 * does nothing.
 */
final class Onlookers {
  private final Settings settings;
  private final Services services;
  private final Decisions decisions;
  private final boolean readsHeaders;
  private final Map<String, Application> consoles = new HashMap<>();

  Onlookers(Settings settings, Services services, Decisions decisions) {
    this.settings = settings;
    this.services = services;
    this.decisions = decisions;
    this.readsHeaders = Decisions.readHeaders(settings);
    ConsoleAccess access = settings.console();
    if (access != null) {
      settings
          .applications()
          .forEach(
              host -> access.on(host).ifPresent(console -> consoles.put(host.name(), console)));
    }
  }

  /** The console, if the request is for it. */
  @Nullable Application console(Arrival arrival) {
    return consoles.isEmpty() || !ConsoleAccess.PATH.covers(arrival.target().path().plain())
        ? null
        : consoles.get(arrival.site().name());
  }

  void decided(Exchange exchange, Application application, Caller caller, boolean isConsoleInUse) {
    if (!consoles.isEmpty() && !isConsoleInUse) {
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
    if (!consoles.isEmpty()) {
      services.recent.finished(exchange);
    }
  }
}
