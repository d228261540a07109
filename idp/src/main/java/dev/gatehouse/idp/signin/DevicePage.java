package dev.gatehouse.idp.signin;

import com.google.common.base.Ascii;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.Page;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.ticket.AttemptLimit;
import dev.gatehouse.idp.ticket.TypedCodes;
import dev.gatehouse.idp.token.Devices;
import dev.gatehouse.pages.ConsentForm;
import dev.gatehouse.pages.DeviceForm;
import dev.gatehouse.pages.Feedback;
import dev.gatehouse.pages.Form;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;

/**
 * Where a person types a device's code. They always confirm, since anyone can send them a link with
 * one.
 */
public record DevicePage(SignInSteps steps, Clients clients, Devices devices, AttemptLimit attempts)
    implements Page {
  private static final String CODE = "user_code";

  @Override
  public void get(PageExchange exchange) throws IOException {
    handle(exchange, "");
  }

  @Override
  public void post(PageExchange exchange) throws IOException {
    handle(exchange, exchange.parameter("answer"));
  }

  private void handle(PageExchange exchange, String answer) throws IOException {
    String code =
        TypedCodes.grouped(Ascii.truncate(TypedCodes.bare(exchange.parameter(CODE)), 16, ""));
    NextStep here = new NextStep(Endpoints.DEVICE, code.isEmpty() ? Map.of() : Map.of(CODE, code));
    ProviderSession session =
        steps.require(exchange, SignInSteps.Demand.SIGNED_IN, here).orElse(null);
    if (session == null) {
      return;
    }
    Form form = new Form(exchange.context().url(Endpoints.DEVICE), exchange.csrfToken());
    if (code.isEmpty()) {
      exchange.page(200, new DeviceForm(form, "", Feedback.NONE));
      return;
    }
    Duration wait = attempts.make(AttemptLimit.Kind.DEVICE_CODE, session.subject());
    if (!wait.isZero()) {
      exchange.page(
          429, new DeviceForm(form, code, Feedback.error(exchange.tooManyAttempts(wait))));
      return;
    }
    Devices.Device device = devices.showing(code).orElse(null);
    Client client = device == null ? null : clients.find(device.clientId()).orElse(null);
    if (device == null || client == null) {
      exchange.page(
          400,
          new DeviceForm(form, code, Feedback.error("This code is not right, or has expired.")));
      return;
    }
    attempts.refund(AttemptLimit.Kind.DEVICE_CODE, session.subject());
    if (!steps.passes(
        exchange, session, new SignInSteps.Demand(client.demands().secondFactor(), null), here)) {
      return;
    }
    if (answer.isEmpty()) {
      exchange.page(
          200, new ConsentForm(form, client.label(), "", session.login(), device.scopes(), code));
    } else {
      conclude(exchange, session, code, answer.equals("allow"));
    }
  }

  private void conclude(PageExchange exchange, ProviderSession session, String code, boolean allow)
      throws IOException {
    if (devices.answer(code, session.proof(), allow) && allow) {
      exchange.audit("consent", session.subject(), Verdict.ALLOW, "device_allowed");
      exchange.message(
          200, "The device is connected", "You can close this window and go back to it.");
    } else {
      exchange.message(
          200, "The device is not connected", "It has not been given access to your account.");
    }
  }
}
