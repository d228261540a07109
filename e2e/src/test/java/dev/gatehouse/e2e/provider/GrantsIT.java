package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.ISSUER;
import static dev.gatehouse.e2e.provider.App.SHOP;
import static dev.gatehouse.e2e.provider.App.URN;
import static dev.gatehouse.e2e.provider.App.claims;
import static dev.gatehouse.e2e.provider.App.error;
import static dev.gatehouse.e2e.provider.App.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Crowd;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Each grant once over HTTP and on each store, and their races. The idp module tests their rules.
 */
class GrantsIT extends OnEachStore {
  private static final String ACCESS_TOKEN = "urn:ietf:params:oauth:token-type:access_token";

  private final App wiki = app("wiki");
  private final App job = app("job");
  private String login;
  private Visitor person;

  @BeforeEach
  void signIn() throws IOException {
    login = newPerson();
    person = signedIn(login);
  }

  @Test
  void aReusedCodeIsRefusedAndRevokesWhatItGave() throws Exception {
    String code = wiki.code(person, "openid");
    Reply tokens = wiki.redeem(code);
    assertThat(wiki.seesActive(text(tokens, "access_token"))).isTrue();
    assertThat(error(wiki.redeem(code))).isEqualTo("invalid_grant");
    assertThat(wiki.seesActive(text(tokens, "access_token"))).isFalse();
    assertThat(error(wiki.refresh(tokens))).isEqualTo("invalid_grant");
  }

  @Test
  void aCodeIsRedeemedOnceInARace() throws Exception {
    String code = wiki.code(person, "openid");

    assertThat(Crowd.start(8, () -> wiki.redeem(code).status()))
        .extracting(Future::get)
        .containsOnlyOnce(200);
  }

  @Test
  void aConsentIsRemembered() throws Exception {
    App blog = app("blog");
    press(person, blog.authorize("openid"), "answer", "allow");

    assertThat(blog.tokensFor(person, "openid").status()).isEqualTo(200);
  }

  @Test
  void aRefreshTokenWinsOnceInARace() throws Exception {
    Reply tokens = wiki.refresh(wiki.tokensFor(person, "openid"));

    assertThat(Crowd.start(8, () -> wiki.refresh(tokens).status()))
        .extracting(Future::get)
        .containsOnlyOnce(200);
  }

  @Test
  void aClientsOwnTokenPassesTheGatewayAsThatClient() throws Exception {

    Reply tokens = job.token("client_credentials", "scope", "read openid");

    String bearer = "Authorization: Bearer " + text(tokens, "access_token");
    assertThat(job.http().get(SHOP + "/", bearer).body()).isEqualTo("ok");
    assertThat(backend.last().get("eid_user")).isEqualTo("client:job");
    assertThat(job.http().get(ISSUER + "/v2/userinfo", bearer).status()).isEqualTo(403);
  }

  @Test
  void aDeviceWaitsSlowsDownAndGetsItsTokensOnce() throws Exception {
    App tv = app("tv");
    Reply begun = tv.post("/v2/device/authorize", "scope", "openid");
    Callable<Reply> poll =
        () -> tv.token(URN + "device_code", "device_code", text(begun, "device_code"));
    assertThat(error(poll.call())).isEqualTo("authorization_pending");
    assertThat(error(poll.call())).isEqualTo("slow_down");
    product.pass(Duration.ofSeconds(5));
    assertThat(error(poll.call())).as("the interval has grown").isEqualTo("slow_down");
    product.pass(Duration.ofSeconds(15));
    Reply question =
        person.submit(
            person.navigate(text(begun, "verification_uri")),
            "user_code=" + Ascii.toLowerCase(text(begun, "user_code")).replace('-', '+'));
    assertThat(error(poll.call())).isEqualTo("authorization_pending");
    assertThat(person.submit(question, "answer=allow").body()).contains("The device is connected");
    assertThat(
            error(
                app("bank").token(URN + "device_code", "device_code", text(begun, "device_code"))))
        .isEqualTo("invalid_grant");
    Reply tokens = poll.call();
    assertThat(claims(tokens, "id_token")).containsEntry("sub", login);
    assertThat(tv.refresh(tokens).status()).isEqualTo(200);
    assertThat(error(poll.call())).isEqualTo("invalid_grant");
  }

  @Test
  void aTokenIsExchangedForOneWithOtherAudiences() throws Exception {
    String token = text(wiki.tokensFor(person, "openid"), "access_token");

    Reply exchanged =
        app("shop-api")
            .token(
                URN + "token-exchange",
                "subject_token",
                token,
                "subject_token_type",
                ACCESS_TOKEN,
                "audience",
                "stock",
                "audience",
                "mail");

    assertThat(claims(exchanged, "access_token"))
        .containsEntry("sub", login)
        .containsEntry("aud", List.of("stock", "mail"));
  }

  @Test
  void aClientsAssertionCountsOnce() throws Exception {
    SignedJWT jwt =
        new SignedJWT(
            new JWSHeader(JWSAlgorithm.ES256),
            new JWTClaimsSet.Builder()
                .issuer("job")
                .subject("service")
                .audience(ISSUER)
                .claim("exp", now().getEpochSecond() + 300)
                .build());
    jwt.sign(new ECDSASigner(clientKey.key(), Curve.P_256));

    assertThat(claims(job.token(URN + "jwt-bearer", "assertion", jwt.serialize()), "access_token"))
        .containsEntry("sub", "service");
    assertThat(error(job.token(URN + "jwt-bearer", "assertion", jwt.serialize())))
        .isEqualTo("invalid_grant");
  }

  @Test
  void aPasswordsTokenOpensNoPageThatNeedsASecondFactor() throws Exception {
    Reply tokens =
        product
            .visitor()
            .post(
                ISSUER + "/v2/token",
                App.form(
                    "grant_type",
                    "password",
                    "client_id",
                    "script",
                    "client_secret",
                    Product.PASSWORD),
                App.basic(login, Product.PASSWORD));
    String bearer = "Authorization: Bearer " + text(tokens, "access_token");

    assertThat(product.visitor().get(SHOP + "/", bearer).status()).isEqualTo(200);
    assertThat(product.visitor().get(SHOP + "/pay", bearer).status()).isEqualTo(401);
  }

  @Test
  void rightPasswordsAtOnceAreNotThrottled() throws Exception {
    App script = app("script");

    assertThat(
            Crowd.start(
                12,
                () ->
                    script
                        .token("password", "username", login, "password", Product.PASSWORD)
                        .status()))
        .extracting(Future::get)
        .containsOnly(200);
  }

  @Test
  void aDeviceCanBeRefusedOrExpireAndItsCodeCannotBeGuessed() throws Exception {
    App tv = app("tv");
    Reply refused = tv.post("/v2/device/authorize");
    press(person, text(refused, "verification_uri_complete"), "answer", "deny");
    assertThat(error(tv.token(URN + "device_code", "device_code", text(refused, "device_code"))))
        .isEqualTo("access_denied");
    Reply late = tv.post("/v2/device/authorize");
    assertThat(person.navigate(text(late, "verification_uri_complete") + "&answer=allow").body())
        .contains("Allow access?");
    product.pass(Duration.ofMinutes(11));
    assertThat(error(tv.token(URN + "device_code", "device_code", text(late, "device_code"))))
        .isEqualTo("expired_token");
    for (int i = 0; i < 5; i++) {
      assertThat(person.navigate(text(late, "verification_uri_complete")).status()).isEqualTo(400);
    }
    assertThat(
            person
                .navigate(text(tv.post("/v2/device/authorize"), "verification_uri_complete"))
                .status())
        .isEqualTo(429);
  }

  @Test
  void oneNetworkCannotFillTheStoreWithDevices() throws Exception {
    App tv = app("tv");
    product.pass(Duration.ofMinutes(11));
    int begun = 0;
    while (begun < 500 && tv.post("/v2/device/authorize").status() == 200) {
      begun++;
    }
    product.pass(Duration.ofMinutes(11));

    assertThat(begun).isBetween(1, 499);
    assertThat(tv.post("/v2/device/authorize").status()).isEqualTo(200);
  }
}
