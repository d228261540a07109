package dev.gatehouse.idp.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.token.Authorization;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.idp.token.Devices;
import dev.gatehouse.idp.token.RefreshToken;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.DataAccessException;

class RevocationsTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final IdpContext context = provider.context();
  private final UnstoredSignOuts unstored = new UnstoredSignOuts();
  private final Sessions sessions = new Sessions(context, new PendingLogouts(context), unstored);
  private final Authorizations authorizations = new Authorizations(context);
  private final Tickets tickets = new Tickets(context);
  private final Revocations revocations =
      new Revocations(context, sessions, unstored, authorizations, new Devices(context), tickets);
  private final String login = provider.newPerson();
  private final String first = start(login);
  private final String second = start(login);
  private final String anothers = start(provider.newPerson());

  private String start(String subject) {
    String id = Secrets.token();
    sessions.start(id, "secret", provider.proof(subject), "192.0.2.1", "");
    return id;
  }

  private Stream<String> live() {
    return Stream.of(first, second, anothers).filter(id -> sessions.use(id).isPresent());
  }

  private static void refusedByTheStore(Runnable signOut) {
    Runnable repair = provider.refuse("DELETE ON sessions");
    try {
      assertThatThrownBy(signOut::run).isInstanceOf(DataAccessException.class);
    } finally {
      repair.run();
    }
  }

  @Test
  void endingEverythingTakesOnePersonsSessionsTicketsAndOfflineAccess() {
    Client client = new Clients(context, "").find(Idp.GATEWAY_CLIENT_ID).orElseThrow();
    Authorization offline =
        Authorization.of(client, provider.proof(login), first, Set.of("offline_access"));
    authorizations.start(client, offline, RefreshToken.first());
    tickets.issue(Tickets.Kind.CODE, "code", login, "");

    revocations.signOut(login, null);

    assertThat(live()).containsExactly(anothers);
    assertThat(authorizations.find(offline.id())).isEmpty();
    assertThat(tickets.peek(Tickets.Kind.CODE, "code", String.class)).isEmpty();
  }

  @Test
  void aRefusedSignOutCountsAtOnceAndIsStoredLater() {
    refusedByTheStore(() -> revocations.signOut(login, first));

    assertThat(live()).containsExactly(second, anothers);
    assertThat(sessions.ids(login)).hasSize(2);
    revocations.retrySignOuts();
    assertThat(sessions.ids(login)).containsExactly(second);
  }

  @Test
  void aRefusedSignOutOfEverythingCoversNewSessionsUntilItIsStored() {
    refusedByTheStore(() -> revocations.signOut(login, null));

    assertThat(live()).containsExactly(anothers);
    assertThat(sessions.use(start(login))).isEmpty();
    refusedByTheStore(revocations::retrySignOuts);
    revocations.retrySignOuts();
    assertThat(sessions.ids(login)).isEmpty();
    assertThat(sessions.use(start(login))).isPresent();
  }

  @Test
  void aRefusedEndOfTheOtherSessionsCountsAtOnce() {
    refusedByTheStore(() -> revocations.endOtherSessions(login, first));

    assertThat(live()).containsExactly(first, anothers);
  }
}
