package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.ISSUER;
import static dev.gatehouse.e2e.provider.App.REDIRECT;
import static dev.gatehouse.e2e.provider.App.SHOP;
import static dev.gatehouse.e2e.provider.App.URN;
import static dev.gatehouse.e2e.provider.App.claims;
import static dev.gatehouse.e2e.provider.App.error;
import static dev.gatehouse.e2e.provider.App.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import com.google.common.collect.Iterables;
import com.google.common.collect.ObjectArrays;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.e2e.harness.Authority;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Crowd;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Base64;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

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
  void aCodeIsRedeemedOnceInARaceAndOnlyWithinAMinute() throws Exception {
    String code = wiki.code(person, "openid");
    assertThat(Crowd.start(8, () -> wiki.redeem(code).status()))
        .extracting(Future::get)
        .containsOnlyOnce(200);
    String late = wiki.code(person, "openid");
    product.pass(Duration.ofSeconds(61));
    assertThat(error(wiki.redeem(late))).isEqualTo("invalid_grant");
  }

  @Test
  void aCodeNeedsItsVerifierItsAddressAndItsClient() throws Exception {
    for (App client : List.of(wiki, app("spa"))) {
      String code = client.code(person, "openid");
      assertThat(
              List.of(
                  client.token(
                      "authorization_code",
                      "code",
                      code,
                      "redirect_uri",
                      REDIRECT,
                      "code_verifier",
                      "w".repeat(43)),
                  client.token("authorization_code", "code", code, "redirect_uri", REDIRECT),
                  client.token(
                      "authorization_code",
                      "code",
                      code,
                      "redirect_uri",
                      REDIRECT + "/",
                      "code_verifier",
                      App.VERIFIER)))
          .extracting(App::error)
          .containsOnly("invalid_grant");
      assertThat(client.redeem(code).status()).isEqualTo(200);
    }
    assertThat(error(app("old").redeem(wiki.code(person, "openid")))).isEqualTo("invalid_grant");
  }

  @Test
  void aDroppedChallengeIsNoticedEvenWherePkceIsOptional() throws Exception {
    assertThat(person.get(wiki.withoutChallenge("openid")).header("Location"))
        .startsWith(REDIRECT + "?error=invalid_request");
    App old = app("old");
    String code =
        Visitor.parameter(person.get(old.withoutChallenge("openid")).header("Location"), "code");
    assertThat(error(old.redeem(code))).isEqualTo("invalid_grant");
    assertThat(old.token("authorization_code", "code", code, "redirect_uri", REDIRECT).status())
        .isEqualTo(200);
  }

  @Test
  void implicitAndHybridRequestsAreUnsupported() throws Exception {
    for (String type : List.of("token", "id_token", "code+id_token")) {
      assertThat(
              person
                  .get(
                      wiki.authorize("openid")
                          .replace("response_type=code", "response_type=" + type))
                  .header("Location"))
          .startsWith(REDIRECT + "#error=unsupported_response_type")
          .endsWith("&state=s");
    }
    assertThat(person.get(wiki.authorize("openid") + "&request_uri=https://a/b").header("Location"))
        .contains("error=request_uri_not_supported");
  }

  @Test
  void consentIsAskedOnceForEachScopeAndCanBeRefused() throws Exception {
    App blog = app("blog");
    assertThat(person.get(blog.authorize("openid") + "&prompt=none").header("Location"))
        .contains("error=consent_required");
    assertThat(person.navigate(blog.authorize("openid")).body())
        .contains("&lt;b&gt;Blog", "Know who you are");
    press(person, blog.authorize("openid"), "answer", "deny");
    assertThat(person.location()).startsWith(REDIRECT + "?error=access_denied");
    press(person, blog.authorize("openid"), "answer", "allow");
    assertThat(person.location()).startsWith(REDIRECT + "?code=");
    assertThat(blog.tokensFor(person, "openid").status()).isEqualTo(200);
    assertThat(person.navigate(blog.authorize("openid email")).body())
        .contains("See your e-mail address");
    assertThat(person.navigate(blog.authorize("openid") + "&prompt=consent").body())
        .contains("Allow access?");
  }

  @Test
  void loginHintFillsTheFormAndMaxAgeCountsFromTheLastFactor() throws Exception {
    assertThat(product.visitor().navigate(wiki.authorize("openid") + "&login_hint=%22bob").body())
        .contains("value=\"&#34;bob\"");
    product.pass(Duration.ofMinutes(2));
    assertThat(person.get(wiki.authorize("openid") + "&max_age=60&prompt=none").header("Location"))
        .contains("error=login_required");
    assertThat(person.get(wiki.authorize("openid") + "&max_age=600&prompt=none").header("Location"))
        .contains("code=");
  }

  @Test
  void aRefreshRotatesAndReuseRevokesTheFamily() throws Exception {
    for (App client : List.of(wiki, app("spa"))) {
      Reply first = client.tokensFor(person, "openid");
      Reply second = client.refresh(first);
      Reply third = client.refresh(second);
      assertThat(claims(third, "id_token"))
          .containsEntry("sub", login)
          .containsEntry("sid", claims(first, "id_token").get("sid"));
      assertThat(error(client.refresh(first))).isEqualTo("invalid_grant");
      assertThat(error(client.refresh(third))).isEqualTo("invalid_grant");
    }
    assertThat(product.providerEvents())
        .extracting(AuditEvent::reason)
        .contains("refresh_token_reused");
  }

  @Test
  void aRefreshTokenWinsOnceInARaceAndNeverWidensScope() throws Exception {
    Reply tokens = wiki.tokensFor(person, "openid email");
    assertThat(error(wiki.refresh(tokens, "scope", "openid profile"))).isEqualTo("invalid_scope");
    Reply narrow = wiki.refresh(tokens, "scope", "email");
    assertThat(claims(narrow, "access_token")).containsEntry("scope", "email");
    assertThat(Crowd.start(8, () -> wiki.refresh(narrow).status()))
        .extracting(Future::get)
        .containsOnlyOnce(200);
  }

  @Test
  void oneClientsTokenIsOfNoUseToAnother() throws Exception {
    Reply tokens = wiki.tokensFor(person, "openid");
    App other = app("old");
    assertThat(error(other.refresh(tokens))).isEqualTo("invalid_grant");
    for (String token : List.of(text(tokens, "access_token"), text(tokens, "refresh_token"))) {
      assertThat(other.seesActive(token)).isFalse();
      other.post("/v2/tokenrevoke", "token", token);
      assertThat(wiki.seesActive(token)).isTrue();
    }
    assertThat(app("shop-api").seesActive(text(tokens, "access_token")))
        .as("its audience")
        .isTrue();
    assertThat(app("spa").post("/v2/tokeninfo", "token", text(tokens, "access_token")).status())
        .isEqualTo(401);
  }

  @Test
  void aClientNeedsItsSecretAndTheGrant() throws Exception {
    assertThat(job.token("client_credentials").status()).isEqualTo(200);
    assertThat(new App(job.http(), "job", null).token("client_credentials").status())
        .isEqualTo(401);
    assertThat(new App(job.http(), "job", "wrong").token("client_credentials").status())
        .isEqualTo(401);
    for (String grant :
        List.of(
            "client_credentials",
            "password",
            URN + "jwt-bearer",
            URN + "device_code",
            URN + "token-exchange")) {
      assertThat(error(wiki.token(grant))).isEqualTo("unauthorized_client");
    }
    assertThat(error(wiki.post("/v2/device/authorize"))).isEqualTo("unauthorized_client");
    assertThat(error(wiki.token("implicit"))).isEqualTo("unsupported_grant_type");
    assertThat(error(job.token("client_credentials", "scope", "read", "scope", "write")))
        .isEqualTo("invalid_request");
  }

  @Test
  void aClientsOwnTokenPassesTheGatewayAsThatClient() throws Exception {
    assertThat(error(job.token("client_credentials", "scope", "admin"))).isEqualTo("invalid_scope");
    Reply tokens = job.token("client_credentials", "scope", "read openid");
    assertThat(tokens.json().propertyNames()).doesNotContain("refresh_token", "id_token");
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
  void anExchangeNeverWidensScopeOrTimeAndEndsWithItsSource() throws Exception {
    Reply tokens = wiki.tokensFor(person, "openid email");
    product.pass(Duration.ofMinutes(2));
    Reply exchanged = exchange(text(tokens, "access_token"), "scope", "email", "audience", "stock");
    assertThat(claims(exchanged, "access_token"))
        .containsEntry("sub", login)
        .containsEntry("scope", "email")
        .containsEntry("aud", "stock")
        .containsEntry("act", Map.of("sub", "client:shop-api"))
        .containsEntry("exp", claims(tokens, "access_token").get("exp"));
    assertThat(error(exchange(text(tokens, "access_token"), "scope", "profile")))
        .isEqualTo("invalid_scope");
    assertThat(error(exchange(text(exchanged, "access_token"), "scope", "openid")))
        .isEqualTo("invalid_scope");
    assertThat(error(exchange(text(tokens, "access_token"), "audience", "bank")))
        .isEqualTo("invalid_target");
    assertThat(error(exchange(text(tokens, "id_token")))).isEqualTo("invalid_request");
    assertThat(error(exchange(text(app("old").tokensFor(person, "openid"), "access_token"))))
        .isEqualTo("invalid_request");
    assertThat(app("shop-api").seesActive(text(exchanged, "access_token"))).isTrue();
    String foreign = text(job.token("client_credentials"), "access_token");
    assertThat(
            error(
                exchange(
                    text(tokens, "access_token"),
                    "actor_token",
                    foreign,
                    "actor_token_type",
                    ACCESS_TOKEN)))
        .isEqualTo("invalid_request");
    wiki.post("/v2/tokenrevoke", "token", text(tokens, "access_token"));
    assertThat(app("shop-api").seesActive(text(exchanged, "access_token"))).isFalse();
  }

  private static Reply exchange(String token, String... more) throws IOException {
    return app("shop-api")
        .token(
            URN + "token-exchange",
            ObjectArrays.concat(
                new String[] {"subject_token", token, "subject_token_type", ACCESS_TOKEN},
                more,
                String.class));
  }

  @Test
  void aClientsAssertionNamesOnlyThoseItActsForAndCountsOnce() throws Exception {
    String assertion = sign(clientKey, assertion("service").jwtID("one"));
    assertThat(claims(job.token(URN + "jwt-bearer", "assertion", assertion), "access_token"))
        .containsEntry("sub", "service");
    long now = now().getEpochSecond();
    for (String bad :
        List.of(
            assertion,
            sign(clientKey, assertion("service").jwtID("one").claim("iat", now - 5)),
            sign(clientKey, assertion("alice")),
            sign(personKey, assertion("service")),
            sign(clientKey, assertion("service").issuer("wiki")),
            sign(clientKey, assertion("service").audience("http://other.test/oauth")),
            sign(clientKey, assertion("service").claim("exp", now - 120)),
            sign(clientKey, assertion("service").claim("exp", now + 7200)),
            sign(clientKey, assertion("service").claim("exp", null)),
            sign(clientKey, assertion("service").claim("nbf", now + 120)),
            new PlainJWT(assertion("service").build()).serialize(),
            sign(clientKey, assertion("service").claim("aud", Collections.singletonList(null))),
            "bnVsbA.e30.AA")) {
      assertThat(error(job.token(URN + "jwt-bearer", "assertion", bad))).isEqualTo("invalid_grant");
    }
  }

  @Test
  void anAssertionInEmpowerIdsFormNamesACertificate() throws Exception {
    String thumbprint =
        HexFormat.of()
            .withUpperCase()
            .formatHex(
                MessageDigest.getInstance("SHA-1").digest(personKey.certificate().getEncoded()));
    JWTClaimsSet.Builder claims = assertion(thumbprint).audience(SHOP + "/WebIdPForms/OAuth/v2");
    assertThat(error(job.token(URN + "jwt-bearer", "assertion", sign(clientKey, claims))))
        .isEqualTo("invalid_grant");
    String plain = sign(personKey, claims);
    String wrapped = Base64.getEncoder().encodeToString(plain.getBytes(UTF_8));
    assertThat(
            claims(
                job.token(URN + "jwt-bearer", "assertion", wrapped, "scope", "openid"), "id_token"))
        .containsEntry("sub", "service");
    assertThat(text(job.token(URN + "jwt-bearer", "assertion", plain), "error_description"))
        .contains("used already");
  }

  private static JWTClaimsSet.Builder assertion(String subject) {
    return new JWTClaimsSet.Builder()
        .issuer("job")
        .subject(subject)
        .audience(ISSUER)
        .claim("exp", now().getEpochSecond() + 300);
  }

  private static String sign(Authority.Issued signer, JWTClaimsSet.Builder claims)
      throws JOSEException {
    boolean rsa = signer.key().getAlgorithm().equals("RSA");
    SignedJWT jwt =
        new SignedJWT(new JWSHeader(rsa ? JWSAlgorithm.RS256 : JWSAlgorithm.ES256), claims.build());
    jwt.sign(rsa ? new RSASSASigner(signer.key()) : new ECDSASigner(signer.key(), Curve.P_256));
    return jwt.serialize();
  }

  @Test
  void aPasswordComesInTheFormOrTheHeaderAndNeverPassesASecondFactor() throws Exception {
    App script = app("script");
    Reply tokens = script.token("password", "username", login, "password", Product.PASSWORD);
    assertThat(claims(tokens, "id_token")).containsEntry("amr", List.of("pwd"));
    assertThat(
            script
                .http()
                .get(SHOP + "/pay", "Authorization: Bearer " + text(tokens, "access_token"))
                .status())
        .isEqualTo(401);
    assertThat(error(script.token("password", "username", login, "password", "wrong")))
        .isEqualTo("invalid_grant");
    assertThat(error(script.token("password", "username", "service", "password", "x")))
        .isEqualTo("invalid_grant");
    String form = App.form("grant_type", "password", "client_id", "script");
    String header = App.basic(login, Product.PASSWORD);
    assertThat(script.http().post(ISSUER + "/v2/token", form, header).status()).isEqualTo(401);
    String withSecret = form + "&" + App.form("client_secret", Product.PASSWORD);
    assertThat(claims(script.http().post(ISSUER + "/v2/token", withSecret, header), "access_token"))
        .containsEntry("sub", login);
    enrol(person);
    assertThat(
            text(script.http().post(ISSUER + "/v2/token", withSecret, header), "error_description"))
        .contains("second factor");
  }

  @Test
  void aHintOfSomeoneElseGetsNoCode() throws Exception {
    String hinted =
        wiki.authorize("openid")
            + "&id_token_hint="
            + text(wiki.tokensFor(person, "openid"), "id_token");
    assertThat(person.get(hinted).header("Location")).contains("code=");
    Visitor other = product.visitor();
    follow(other, other.submitPassword(other.navigate(hinted), "alice", Product.PASSWORD));
    assertThat(other.location()).startsWith(REDIRECT + "?error=login_required");
    assertThat(person.navigate(wiki.authorize("openid") + "&prompt=select_account").body())
        .contains("name=\"password\"");
    assertThat(error(wiki.token("authorization_code", "code", "a", "code", "b")))
        .isEqualTo("invalid_request");
  }

  @Test
  void rightPasswordsAtOnceAreNotThrottledAndTheirTokenCanSignOutEverywhereOnce() throws Exception {
    App script = app("script");
    List<Future<Reply>> all =
        Crowd.start(
            12, () -> script.token("password", "username", login, "password", Product.PASSWORD));
    assertThat(all).extracting(reply -> reply.get().status()).containsOnly(200);
    String global =
        ISSUER
            + "/v2/ui/logout?global_logout=true&id_token_hint="
            + text(all.get(0).get(), "id_token");
    assertThat(script.http().get(global).status()).isEqualTo(200);
    assertThat(error(script.refresh(all.get(1).get()))).isEqualTo("invalid_grant");
    assertThat(script.http().get(global).body()).contains("not signed out everywhere");
  }

  @Test
  void guessingAtAClientsSecretIsSlowedEvenOnceTheRightOneIsRemembered() throws Exception {
    assertThat(app("guessed").token("client_credentials").status()).isEqualTo(200);
    for (int guess = 0; guess < 20; guess++) {
      assertThat(
              new App(job.http(), "guessed", "wrong")
                  .token("client_credentials")
                  .header("Retry-After"))
          .isNull();
    }
    Reply throttled = app("guessed").token("client_credentials");
    assertThat(throttled.status()).isEqualTo(401);
    assertThat(throttled.header("Retry-After")).isNotNull();
    assertThat(Iterables.getLast(product.providerEvents()).application()).isEqualTo("guessed");
    assertThat(job.token("client_credentials").status()).as("another client").isEqualTo(200);
    product.pass(Duration.ofSeconds(31));
    assertThat(app("guessed").token("client_credentials").status()).isEqualTo(200);
  }

  @Test
  void aMalformedRequestIsRefusedForItsCause() throws Exception {
    String token = text(wiki.tokensFor(person, "openid"), "access_token");
    App api = app("shop-api");
    Map<String, Reply> byCause =
        Map.of(
            "only an access token",
                exchange(
                    token,
                    "requested_token_type",
                    "urn:ietf:params:oauth:token-type:refresh_token"),
            "subject_token_type must be",
                api.token(
                    URN + "token-exchange", "subject_token", token, "subject_token_type", "urn:x"),
            "subject_token is missing",
                api.token(URN + "token-exchange", "subject_token_type", ACCESS_TOKEN),
            "belong in the body",
                job.post("/v2/token?scope=read", "grant_type", "client_credentials"));
    byCause.forEach((cause, reply) -> assertThat(text(reply, "error_description")).contains(cause));

    for (String extra : List.of("&nonce=a&nonce=b", "&response_mode=fragment")) {
      assertThat(person.get(wiki.authorize("openid") + extra).header("Location"))
          .contains("error=invalid_request");
    }
  }

  @Test
  void aChainOfExchangesEnds() throws Exception {
    String token = text(wiki.tokensFor(person, "openid"), "access_token");
    for (int i = 0; i < 10; i++) {
      token = text(exchange(token), "access_token");
    }

    assertThat(text(exchange(token), "error_description")).contains("too many exchanges");
  }

  @Test
  void theConsentPageLeadsOnlyToARegisteredAddress() throws Exception {
    person.navigate(app("blog").authorize("openid"));
    String page = person.location();

    assertThat(page).contains("/consent?", "back");
    assertThat(person.navigate(page.replace("back", "elsewhere")).status()).isEqualTo(400);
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
