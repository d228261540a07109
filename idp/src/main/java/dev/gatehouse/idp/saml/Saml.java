package dev.gatehouse.idp.saml;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import dev.gatehouse.config.provider.OutsideProvider;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.outside.OutsideSignIn;
import dev.gatehouse.idp.outside.SamlSignIns;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Page;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.saml.wire.SamlRefusal;
import dev.gatehouse.idp.session.Announcer;
import dev.gatehouse.idp.session.Browsers;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.signin.FrontChannel;
import dev.gatehouse.idp.signin.Steps;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.pages.Message;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * All that the rest of the provider sees of SAML. No XML library is loaded before a configured
 * partner needs it.
 */
public final class Saml implements SamlSignIns, FrontChannel {
  private static final Logger LOG = LoggerFactory.getLogger(Saml.class);

  private final Desk desk;
  private final UpstreamSignIn upstreams;
  private final ApplicationRequests requests;
  private final Issuing issuing;
  private final SingleLogout logout;

  public Saml(
      Realm realm,
      Tickets tickets,
      Sessions sessions,
      Browsers browsers,
      Steps steps,
      Announcer announcer) {
    this.desk =
        new Desk(
            realm,
            new OwnKeys(realm),
            new Partners(realm),
            new Participants(realm.store()),
            tickets);
    this.upstreams = new UpstreamSignIn(desk);
    this.requests = new ApplicationRequests(desk);
    this.issuing = new Issuing(desk, browsers, steps);
    this.logout = new SingleLogout(desk, sessions, announcer);
  }

  /**
   * By endpoint. Our metadata as a provider is always there, since an application needs it before
   * it can give its own.
   */
  public Map<String, Page> pages(OutsideSignIn outside) {
    return Map.of(
        Endpoints.SAML_METADATA, requests::metadata,
        Endpoints.SAML_SIGN_IN, Page.forBothMethods(guarded(requests::receive)),
        Endpoints.SAML_START, guarded(requests::start),
        Endpoints.SAML_CONTINUE, guarded(issuing::proceed),
        Endpoints.SAML_LOGOUT, Page.forBothMethods(guarded(logout::receive)),
        Endpoints.SAML_UPSTREAM_LOGOUT, Page.forBothMethods(guarded(logout::receive)),
        Endpoints.SAML_UPSTREAM_METADATA, guarded(upstreams::metadata),
        Endpoints.SAML_UPSTREAM_ASSERTIONS,
            Page.forBothMethods(
                guarded(
                    visit -> {
                      if (Desk.isPost(visit)) {
                        upstreams.receive(visit);
                      } else {
                        upstreams.finish(visit, outside);
                      }
                    })));
  }

  /**
   * Each refusal gets the same page. One that told them apart would help to decrypt someone else's
   * assertion.
   */
  private Page guarded(Page page) {
    return visit -> {
      if (!desk.realm().idp().usesSaml()) {
        visit.message(404, "Page not found", "The identity provider has no page at this address.");
        return;
      }
      try {
        page.get(visit);
      } catch (SamlRefusal refusal) {
        log(visit, String.valueOf(refusal.getMessage()));
        desk.partners().lookAgainSoon(Desk.upstreamName(visit));
        visit.page(
            400,
            new Message(
                400,
                "That did not work",
                "The SAML message was not accepted. Go back and start again. An administrator finds the cause in the log.",
                Map.of(
                    "Request ID", Strings.nullToEmpty(visit.request().getHeader("X-Request-Id"))),
                List.of()));
      }
    };
  }

  static void log(Visit visit, String cause) {
    LOG.warn(
        "request {}: SAML at {} is refused: {}",
        visit.request().getHeader("X-Request-Id"),
        Ascii.truncate(Endpoints.of(visit.request()), 100, "..."),
        CharMatcher.javaIsoControl().replaceFrom(cause, ' '));
    visit.audit("saml", "", Verdict.DENY, "message_refused");
  }

  @Override
  public boolean begin(Visit visit, OutsideProvider provider, Departure departure, boolean fresh)
      throws IOException {
    try {
      upstreams.begin(visit, provider, departure, fresh);
      return true;
    } catch (SamlRefusal refusal) {
      LOG.warn("the upstream {} cannot be used: {}", provider.name(), refusal.getMessage());
      desk.partners().lookAgainSoon(provider.name());
      return false;
    }
  }

  @Override
  public List<String> partnersOf(String sessionId) {
    return desk.realm().idp().usesSaml()
        ? desk.participants().of(sessionId).stream().map(Json::write).toList()
        : List.of();
  }

  @Override
  public void signOut(Visit visit, List<String> partners, String url) throws IOException {
    logout.begin(
        visit,
        partners.stream().map(json -> Json.read(json, Participants.Participant.class)).toList(),
        url);
  }
}
