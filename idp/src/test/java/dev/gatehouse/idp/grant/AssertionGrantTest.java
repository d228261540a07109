package dev.gatehouse.idp.grant;

import static dev.gatehouse.idp.TestClient.URN;
import static dev.gatehouse.idp.TestProvider.ISSUER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.config.keys.Credential;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestKeys;
import dev.gatehouse.idp.TestProvider;
import java.time.Duration;
import java.util.Base64;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AssertionGrantTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
              """
          users:
            - {login: alice, password: "${HASH}"}
            - {login: service, certificates: service.pem, groups: [robots]}
          idp:
            clients:
              - {id: job, secret: "${HASH}", grants: ["urn:ietf:params:oauth:grant-type:jwt-bearer", refresh_token], certificates: job.pem, acts-for: {groups: [robots]}}
          """)
          .withFile("job.pem", TestKeys.pem(TestKeys.EC))
          .withFile("service.pem", TestKeys.pem(TestKeys.RSA));

  private static final Credential CLIENT_KEY = TestKeys.EC;
  private static final Credential PERSON_KEY = TestKeys.RSA;

  private final long now = provider.now().getEpochSecond();

  private JWTClaimsSet.Builder about(String subject) {
    return new JWTClaimsSet.Builder()
        .issuer("job")
        .subject(subject)
        .audience(ISSUER)
        .jwtID(Secrets.token())
        .claim("exp", now + 300);
  }

  private static String sign(Credential signer, JWTClaimsSet.Builder claims) throws JOSEException {
    boolean rsa = signer.key().getAlgorithm().equals("RSA");
    SignedJWT jwt =
        new SignedJWT(new JWSHeader(rsa ? JWSAlgorithm.RS256 : JWSAlgorithm.ES256), claims.build());
    jwt.sign(rsa ? new RSASSASigner(signer.key()) : new ECDSASigner(signer.key(), Curve.P_256));
    return jwt.serialize();
  }

  private static Reply redeem(String assertion) {
    return provider
        .client("job")
        .token(URN + "jwt-bearer", "assertion", assertion, "scope", "openid");
  }

  private static void assertRefused(String assertion, String cause) {
    Reply reply = redeem(assertion);
    assertThat(reply.error()).isEqualTo("invalid_grant");
    assertThat(reply.description()).contains(cause);
  }

  @Test
  void anAssertionGivesNoRefreshTokenAndItsIdCountsOnce() throws Exception {
    String assertion = sign(CLIENT_KEY, about("service").jwtID("one"));

    Reply tokens = redeem(assertion);

    assertThat(tokens.claims("access_token")).containsEntry("sub", "service");
    assertThat(tokens.json().has("refresh_token")).isFalse();
    assertRefused(assertion, "used already");
    assertRefused(
        sign(CLIENT_KEY, about("service").jwtID("one").claim("iat", now - 5)), "used already");
  }

  @Test
  void withoutAnIdANewSignatureDoesNotMakeANewAssertion() throws Exception {
    JWTClaimsSet.Builder claims = about("service").jwtID(null);

    assertThat(redeem(sign(CLIENT_KEY, claims)).status()).isEqualTo(200);
    assertRefused(sign(CLIENT_KEY, claims), "used already");
  }

  @Test
  void aLoginNeedsTheClientsKeyAndSomeoneWhomItActsFor() throws Exception {
    assertRefused(sign(CLIENT_KEY, about("alice")), "its subject");
    assertRefused(sign(PERSON_KEY, about("service")), "its subject");
  }

  @Test
  void itMustBeFromThisClientAndForUs() throws Exception {
    assertRefused(sign(CLIENT_KEY, about("service").issuer("wiki")), "its iss");
    assertRefused(
        sign(CLIENT_KEY, about("service").audience("http://other.test/oauth")), "its aud");
    assertRefused(
        sign(CLIENT_KEY, about("service").claim("aud", Collections.singletonList(null))),
        "its aud");
  }

  @Test
  void itMustHaveBegunAndEndWithinTheHour() throws Exception {
    assertRefused(sign(CLIENT_KEY, about("service").claim("exp", now - 120)), "its exp");
    assertRefused(sign(CLIENT_KEY, about("service").claim("exp", now + 7200)), "its exp");
    assertRefused(sign(CLIENT_KEY, about("service").claim("exp", null)), "its exp");
    assertRefused(sign(CLIENT_KEY, about("service").claim("nbf", now + 120)), "not valid yet");
    assertRefused(sign(CLIENT_KEY, about("service").claim("iat", now + 120)), "not valid yet");
  }

  @Test
  void whatIsNotSignedIsRefused() {
    assertRefused(new PlainJWT(about("service").build()).serialize(), "not a signed JWT");
    assertRefused("bnVsbA.e30.AA", "not a signed JWT");
  }

  @Test
  void inEmpowerIdsFormItNamesACertificateAndMayBeEncodedTwice() throws Exception {
    JWTClaimsSet.Builder claims =
        about(TestKeys.sha1Thumbprint(PERSON_KEY))
            .jwtID(null)
            .audience("http://shop.test/WebIdPForms/OAuth/v2");
    String plain = sign(PERSON_KEY, claims);

    assertRefused(sign(CLIENT_KEY, claims), "its subject");
    assertThat(redeem(Base64.getEncoder().encodeToString(plain.getBytes(UTF_8))).claims("id_token"))
        .containsEntry("sub", "service");
    assertRefused(plain, "used already");
  }

  @Test
  void aCertificateThatHasExpiredSignsNothing() throws Exception {
    Credential expired = TestKeys.lasting(Duration.ofHours(-1));
    provider.admin().change(provider.newPerson(), user -> user.withCertificates(expired.chain()));
    provider.runBackgroundTasks();

    assertRefused(sign(expired, about(TestKeys.sha1Thumbprint(expired))), "no current certificate");
  }
}
