package dev.gatehouse.gateway.forward.identity;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.headers.IdentityHeader;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.role.HeldRoles;
import io.netty.handler.codec.http.HttpHeaders;

/**
 * Has the headers that name the person added last, so that nothing can remove them. They are made
 * only then, since an upload can outlast an assertion.
 */
public record IdentityHeadersStage(Application application, Assertions assertions)
    implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    Person person = exchange.caller().person();
    if (person != null) {
      HeldRoles roles = exchange.evaluation().roles();
      exchange.changeBackendHeaders(headers -> add(person, roles, headers));
    }
    return GO_ON;
  }

  private void add(Person person, HeldRoles roles, HttpHeaders headers) {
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
