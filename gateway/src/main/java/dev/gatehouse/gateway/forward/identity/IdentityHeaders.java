package dev.gatehouse.gateway.forward.identity;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.headers.IdentityHeader;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.role.HeldRoles;
import io.netty.handler.codec.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/** Writes the headers that only Gatehouse may set. They go on last, so nothing can remove them. */
public final class IdentityHeaders {
  private final Assertions assertions;

  public IdentityHeaders(Assertions assertions) {
    this.assertions = assertions;
  }

  public static void addForwarding(Exchange exchange, HttpHeaders headers) {
    CanonicalRequest canonical = exchange.canonical();
    headers
        .add("X-Forwarded-For", canonical.client().forwardedFor())
        .add("X-Forwarded-Proto", canonical.client().scheme())
        .add("X-Forwarded-Host", canonical.target().host().toString())
        .add("X-Real-IP", canonical.client().addressText())
        .add("X-Request-Id", exchange.id());
  }

  /** Adds each header that has a value for this person. */
  public void addPerson(
      Application application, @Nullable Person person, HeldRoles roles, HttpHeaders headers) {
    if (person == null) {
      return;
    }
    if (application.assertion()) {
      headers.add("X-Gatehouse-Assertion", assertions.about(person, roles, application));
    }
    for (IdentityHeader header : application.identityHeaders()) {
      String value = header.valueFor(person, roles.certain());
      if (!value.isEmpty()) {
        headers.add(header.name(), value);
      }
    }
  }
}
