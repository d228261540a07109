package dev.gatehouse.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Programs;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Against oidc-provider from npm, which gives most claims only at userinfo. */
class OidcProviderIT extends RealProvider {
  private final String issuer = "http://127.0.0.1:" + providerPort;

  @Override
  String signInKeys() {
    return "issuer: \"" + issuer + "\"";
  }

  @Override
  Child startProvider(Path directory) throws Exception {
    Path peers = Product.ROOT.resolve("e2e/peers");
    Programs.present(
        Optional.of(peers.resolve("node_modules/oidc-provider")).filter(Files::exists),
        "oidc-provider");
    return new Child(
            new ProcessBuilder(
                Programs.require("node").toString(),
                peers.resolve("oidc-provider.js").toString(),
                "" + providerPort,
                "" + product.port()),
            directory)
        .awaitPort(providerPort);
  }

  @Override
  Reply giveSecondFactor(Visitor alice, Reply page) throws Exception {
    return alice.submitPassword(page, "alice", "any");
  }

  @Override
  void takeBobOutOfStaff() throws Exception {
    product.visitor().send("PUT", issuer + "/groups/bob", "[]");
  }

  @Override
  Reply confirmSignOut(Visitor visitor, Reply page) throws Exception {
    return visitor.follow(visitor.submit(page, "logout=yes"), next -> false);
  }

  @Override
  String endSessionUrl() {
    return issuer + "/session/end";
  }

  @Test
  void aPersonWithoutASecondFactorIsToldSo() throws Exception {
    assertThat(product.visitor().signIn(SHOP + "/pay", "bob").body())
        .contains("did not confirm one");
  }

  @ParameterizedTest
  @ValueSource(strings = {"jwt", "opaque"})
  void aClientCallsWithItsOwnToken(String format) throws Exception {
    String basic =
        "Authorization: Basic " + Base64.getEncoder().encodeToString("job:job".getBytes(UTF_8));
    JsonNode tokens =
        product
            .visitor()
            .post(
                issuer + "/token",
                "grant_type=client_credentials&scope=read&resource=urn:" + format,
                basic)
            .json();
    assertThat(callWith("/export", tokens, "access_token").body()).isEqualTo("ok");
    assertThat(backend.last().get("eid_user")).isEqualTo("client:job");
    if (format.equals("opaque")) {
      product
          .visitor()
          .post(
              issuer + "/token/revocation",
              "token=" + tokens.get("access_token").asString(),
              basic);
      await().until(() -> callWith("/export", tokens, "access_token").status() == 401);
    }
  }
}
