package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import dev.gatehouse.config.Origin;
import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.e2e.harness.FakeProvider;
import dev.gatehouse.e2e.harness.Visitor;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The gateway accepts an ID token only if everything about it is right. */
class IdTokenIT {
  private static FakeProvider provider;
  private static ClockedProduct product;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    provider = new FakeProvider("http://shop.test/oauth");
    product =
        new ClockedProduct(
            directory,
            """
        applications: [{name: shop, url: "http://shop.test", upstream: "%s", unmatched: signed-in}]
        users: [{login: alice, password: "${HASH}"}, {login: gone, password: "${HASH}", disabled: true}]
        """
                .formatted(provider.server().url()),
            link ->
                new ProviderLink(
                    new Origin(false, "127.0.0.1", provider.server().port()), "key", "secret"));
  }

  @AfterAll
  static void stop() throws Exception {
    product.close();
    provider.close();
  }

  static Stream<Arguments> tokens() {
    return Stream.of(
        token("good", "302", claims -> provider.sign(claims)),
        token(
            "other nonce",
            "502 sign_in_failed",
            claims -> provider.sign(claims.claim("nonce", "other"))),
        token(
            "no nonce", "502 sign_in_failed", claims -> provider.sign(claims.claim("nonce", null))),
        token(
            "other issuer",
            "502 sign_in_failed",
            claims -> provider.sign(claims.issuer("http://other.test/oauth"))),
        token(
            "other audience",
            "502 sign_in_failed",
            claims -> provider.sign(claims.audience("wiki"))),
        token(
            "expired",
            "502 sign_in_failed",
            claims -> provider.sign(claims.claim("iat", 1000).claim("exp", 2000))),
        token("unsigned", "502 sign_in_failed", claims -> new PlainJWT(claims.build()).serialize()),
        token(
            "other signature",
            "502 sign_in_failed",
            claims ->
                provider.sign(claims).replaceFirst("[^.]*$", "")
                    + provider.sign(provider.claims()).replaceFirst(".*\\.", "")),
        token(
            "disabled person",
            "403 sign_in_refused",
            claims -> provider.sign(claims.subject("gone"))));
  }

  private static Arguments token(
      String name, String outcome, Function<JWTClaimsSet.Builder, String> token) {
    return Arguments.of(Named.of(name, token), outcome);
  }

  @ParameterizedTest
  @MethodSource("tokens")
  void onlyAGoodTokenStartsASession(Function<JWTClaimsSet.Builder, String> token, String outcome)
      throws Exception {
    Visitor visitor = product.visitor();
    assertThat(provider.signIn(visitor, "http://shop.test/", token).refusal()).isEqualTo(outcome);
    assertThat(visitor.get("http://shop.test/").status())
        .isEqualTo(outcome.equals("302") ? 200 : 401);
  }
}
