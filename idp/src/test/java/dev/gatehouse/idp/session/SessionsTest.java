package dev.gatehouse.idp.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.SignInProof;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SessionsTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider("sign-in: {session: {idle: 1h, lifetime: 2h}}");

  private final PendingLogouts logouts = new PendingLogouts(provider.context());
  private final Sessions sessions =
      new Sessions(provider.context(), logouts, new UnstoredSignOuts());
  private final String login = provider.newPerson();
  private final String id = start(provider.proof(login));

  private String start(SignInProof proof) {
    String made = Secrets.token();
    sessions.start(made, "secret", proof, "192.0.2.1", "");
    return made;
  }

  private boolean isLiveAfter(int minutes) {
    provider.pass(Duration.ofMinutes(minutes));
    return sessions.use(id).isPresent();
  }

  @Test
  void anIdleSessionEnds() {
    assertThat(isLiveAfter(60)).isFalse();
  }

  @Test
  void aBusySessionEndsWithItsLifetime() {
    assertThat(Stream.of(59, 59, 2).map(this::isLiveAfter)).containsExactly(true, true, false);
  }

  @Test
  void oneInUseAtTheGatewayIsNotIdleButEndsWithItsLifetime() {
    sessions.connect(id::equals);

    assertThat(Stream.of(119, 1).map(this::isLiveAfter)).containsExactly(true, false);
  }

  @Test
  void aSessionIsVoidOnceItsPersonsStampChanges() {
    provider.context().stored().change(login, User::withNewEpoch);

    assertThat(sessions.use(id)).isEmpty();
    sessions.endInvalid();
    assertThat(sessions.ids(login)).isEmpty();
  }

  @Test
  void someoneDisabledWhileTheirPasswordWasCheckedKeepsNoSession() {
    SignInProof proof = provider.proof(login);
    provider.admin().change(login, user -> user.withDisabled(true));

    start(proof);

    assertThat(sessions.ids(login)).isEmpty();
  }

  @Test
  void theEndIsQueuedForTheGatewayAndEachClientThatWasUsed() {
    assertThat(sessions.usedFor(id, "wiki")).isTrue();

    sessions.end(login, id);

    assertThat(sessions.usedFor(id, "late")).isFalse();
    assertThat(
            Stream.of(true, false)
                .flatMap(gateway -> logouts.due(gateway, 100).stream())
                .filter(logout -> logout.sessionId().equals(id)))
        .extracting(PendingLogouts.Logout::clientId)
        .containsExactly(Idp.GATEWAY_CLIENT_ID, "wiki");
  }

  @Test
  void oneThatHasRunOutStaysWhileAGatewaySessionFromItCanLive() {
    provider.pass(Duration.ofMinutes(239));
    sessions.cleanUp();
    assertThat(sessions.ids(login)).containsExactly(id);

    provider.pass(Duration.ofMinutes(2));
    sessions.cleanUp();
    assertThat(sessions.ids(login)).isEmpty();
  }
}
