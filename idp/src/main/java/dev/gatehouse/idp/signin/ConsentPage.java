package dev.gatehouse.idp.signin;

import com.google.common.base.Strings;
import dev.gatehouse.config.provider.Client;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.realm.Page;
import dev.gatehouse.idp.realm.Queries;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.pages.ConsentForm;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.net.URI;
import java.util.Set;

/** Asks whether a client may have what its authorization request names. */
public record ConsentPage(Realm realm, Steps steps, Clients clients, Consents consents)
    implements Page {

  @Override
  public void get(Visit visit) throws IOException {
    handle(visit, "");
  }

  @Override
  public void post(Visit visit) throws IOException {
    handle(visit, visit.parameter("answer"));
  }

  private void handle(Visit visit, String answer) throws IOException {
    Next next = Next.of(visit);
    String redirectUri = next.get("redirect_uri");
    Set<String> scopes = Queries.words(next.get("scope"));
    Client client = clients.find(next.get("client_id")).orElse(null);
    if (client == null
        || !client.addresses().redirect().contains(redirectUri)
        || !client.scopes().containsAll(scopes)) {
      ClientReturns.showInvalid(visit, "its client, redirect_uri or scope is not registered");
      return;
    }
    ProviderSession session =
        steps
            .require(visit, new Steps.Demand(client.demands().secondFactor(), null), next)
            .orElse(null);
    if (session == null) {
      return;
    }
    switch (answer) {
      case "allow" -> {
        consents.give(session.subject(), client.id(), scopes);
        visit.audit("consent", session.subject(), Verdict.ALLOW, "consent_given");
        visit.redirect(next.afterConsent().url(realm));
      }
      case "deny" ->
          ClientReturns.send(
              visit,
              redirectUri,
              next.get("state"),
              ClientReturns.error("access_denied", "the person said no"),
              false);
      default -> {
        String host = Strings.nullToEmpty(URI.create(redirectUri).getHost());
        visit.page(
            200, new ConsentForm(visit.form(), client.label(), host, session.login(), scopes, ""));
      }
    }
  }
}
