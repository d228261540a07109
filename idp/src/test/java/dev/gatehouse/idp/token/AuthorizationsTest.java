package dev.gatehouse.idp.token;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.core.SignInProof;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AuthorizationsTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final Authorizations authorizations = new Authorizations(provider.context());
  private final Client client =
      new Clients(provider.context(), "").find(Idp.GATEWAY_CLIENT_ID).orElseThrow();
  private final String login = provider.newPerson();
  private final RefreshToken refresh = RefreshToken.first();

  private String start(SignInProof proof, RefreshToken token) {
    Authorization authorization = Authorization.of(client, proof, null, Set.of());
    authorizations.start(client, authorization, token);
    return authorization.id();
  }

  @Test
  void aTokenIsReplacedOnceAndStillNamesItsFamily() {
    start(provider.proof(login), refresh);
    RefreshToken next = refresh.next();

    assertThat(authorizations.rotate(refresh, next)).isTrue();
    assertThat(authorizations.rotate(refresh, refresh.next())).isFalse();
    assertThat(authorizations.familyOf(refresh).orElseThrow().current()).isFalse();
    assertThat(authorizations.familyOf(next).orElseThrow().current()).isTrue();
  }

  @Test
  void withoutARefreshTokenAnAuthorizationEndsWithItsAccessToken() {
    String brief = start(provider.proof(login), null);
    String lasting = start(provider.proof(login), refresh);

    provider.pass(client.lives().accessToken());

    assertThat(authorizations.find(brief)).isEmpty();
    assertThat(authorizations.find(lasting)).isPresent();
  }

  @Test
  void aPersonHasAtMost500ForOneClient() {
    SignInProof proof = provider.proof(login);
    String oldest = start(proof, null);
    provider.pass(Duration.ofSeconds(1));

    provider
        .store()
        .atomically(
            () -> {
              for (int i = 0; i < 499; i++) {
                start(proof, null);
              }
            });
    assertThat(authorizations.find(oldest)).isPresent();
    start(proof, null);
    assertThat(authorizations.find(oldest)).isEmpty();
  }

  @Test
  void oneFromAnOutsideAccountThatIsNoWayInIsVoid() {
    SignInProof password = provider.proof(login);
    String local = start(password, null);
    String outside =
        start(
            new SignInProof(
                login,
                password.stamp(),
                List.of(SignInProof.FEDERATED),
                provider.now(),
                "https://gone.test"),
            null);

    authorizations.revokeInvalid();

    assertThat(authorizations.find(outside)).isEmpty();
    assertThat(authorizations.find(local)).isPresent();
  }
}
