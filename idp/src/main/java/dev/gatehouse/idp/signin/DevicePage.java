package dev.gatehouse.idp.signin;

import com.google.common.base.Ascii;
import dev.gatehouse.config.provider.Client;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Page;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.ticket.Attempts;
import dev.gatehouse.idp.ticket.Letters;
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
public record DevicePage(Steps steps, Clients clients, Devices devices, Attempts attempts)
    implements Page {
  private static final String CODE = "user_code";

  @Override
  public void get(Visit visit) throws IOException {
    handle(visit, "");
  }

  @Override
  public void post(Visit visit) throws IOException {
    handle(visit, visit.parameter("answer"));
  }

  private void handle(Visit visit, String answer) throws IOException {
    String code = Letters.grouped(Ascii.truncate(Letters.bare(visit.parameter(CODE)), 16, ""));
    Next here = new Next(Endpoints.DEVICE, code.isEmpty() ? Map.of() : Map.of(CODE, code));
    ProviderSession session = steps.require(visit, Steps.Demand.SIGNED_IN, here).orElse(null);
    if (session == null) {
      return;
    }
    Form form = new Form(visit.realm().url(Endpoints.DEVICE), visit.csrfToken());
    if (code.isEmpty()) {
      visit.page(200, new DeviceForm(form, "", Feedback.NONE));
      return;
    }
    Duration wait = attempts.make(Attempts.Kind.DEVICE_CODE, session.subject());
    if (!wait.isZero()) {
      visit.page(429, new DeviceForm(form, code, Feedback.error(visit.tooManyAttempts(wait))));
      return;
    }
    Devices.Device device = devices.showing(code).orElse(null);
    Client client = device == null ? null : clients.find(device.clientId()).orElse(null);
    if (device == null || client == null) {
      visit.page(
          400,
          new DeviceForm(form, code, Feedback.error("This code is not right, or has expired.")));
      return;
    }
    attempts.refund(Attempts.Kind.DEVICE_CODE, session.subject());
    if (!steps.passes(
        visit, session, new Steps.Demand(client.demands().secondFactor(), null), here)) {
      return;
    }
    if (answer.isEmpty()) {
      visit.page(
          200, new ConsentForm(form, client.label(), "", session.login(), device.scopes(), code));
    } else {
      conclude(visit, session, code, answer.equals("allow"));
    }
  }

  private void conclude(Visit visit, ProviderSession session, String code, boolean allow)
      throws IOException {
    if (devices.answer(code, session.evidence(), allow) && allow) {
      visit.audit("consent", session.subject(), Verdict.ALLOW, "device_allowed");
      visit.message(200, "The device is connected", "You can close this window and go back to it.");
    } else {
      visit.message(
          200, "The device is not connected", "It has not been given access to your account.");
    }
  }
}
