package dev.gatehouse.e2e.saml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.idp.SamlClient;
import dev.gatehouse.config.keys.Credential;
import dev.gatehouse.e2e.harness.Authority;
import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.idp.saml.Partners;
import dev.gatehouse.idp.saml.wire.Messages;
import dev.gatehouse.idp.saml.wire.Metadata;
import dev.gatehouse.idp.saml.wire.NameId;
import dev.gatehouse.idp.saml.wire.Partner;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The test plays the partner, and sends what no real one would. */
class SamlGuardsIT {
  private static final String ISSUER = "http://id.test/oauth";
  private static final String ACCOUNT = ISSUER + "/v2/ui/account";
  private static final String START = ISSUER + "/saml/start?client=app";
  private static final String YAML =
      """
      users: [{login: alice, password: "${HASH}"}]
      idp:
        issuer: http://id.test/oauth
        saml-clients: [{metadata: app.xml, name-id: username}]
      """;
  private static final String APPLICATION =
      """
      <EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="app">
        <SPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
          <AssertionConsumerService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="http://app.test/acs" index="0"/>
        </SPSSODescriptor>
      </EntityDescriptor>
      """;

  @TempDir Path directory;

  @BeforeEach
  void register() throws IOException {
    Files.writeString(directory.resolve("app.xml"), APPLICATION);
  }

  /** Sends an unsigned request of the application's, and follows it to a page. */
  private static Reply send(
      Visitor visitor, String endpoint, String kind, String attributes, String content)
      throws IOException {
    String xml =
        """
        <p:%1$s xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol" xmlns="urn:oasis:names:tc:SAML:2.0:assertion"
          ID="_1" Version="2.0" IssueInstant="%2$s" %3$s><Issuer>app</Issuer>%4$s</p:%1$s>"""
            .formatted(kind, Instant.now(), attributes, content);
    return visitor.follow(
        visitor.post(
            ISSUER + endpoint,
            "SAMLRequest="
                + URLEncoder.encode(
                    Base64.getEncoder().encodeToString(xml.getBytes(UTF_8)), UTF_8)),
        next -> false);
  }

  private static Reply ask(Visitor visitor, String attributes, String content) throws IOException {
    return send(visitor, "/saml/sso", "AuthnRequest", attributes, content);
  }

  @Test
  void anApplicationGetsOnlyWhatItMayAskFor() throws Exception {
    try (ClockedProduct product = new ClockedProduct(directory, YAML)) {
      Visitor alice = product.visitor();
      alice.signIn(ACCOUNT, "alice");
      String subject = "<Subject><NameID>%s</NameID></Subject>";

      assertThat(Relay.xml(ask(alice, "", subject.formatted("alice")))).contains(">alice<");
      assertThat(Relay.xml(ask(alice, "", subject.formatted("bob"))))
          .contains("UnknownPrincipal")
          .doesNotContain("alice");
      assertThat(
              List.of(
                  ask(
                      alice,
                      "ProtocolBinding='urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact'",
                      ""),
                  ask(alice, "AssertionConsumerServiceIndex='1'", ""),
                  alice.navigate(START + "&RelayState=" + "x".repeat(2_049))))
          .extracting(Reply::status)
          .containsOnly(400);
    }
  }

  @Test
  void aRequestDoesNotWaitForEver() throws Exception {
    try (ClockedProduct product = new ClockedProduct(directory, YAML)) {
      Visitor alice = product.visitor();
      String order = alice.get(START).header("Location");
      assertThat(alice.navigate(order).body()).contains("type=\"password\"");

      product.pass(Duration.ofMinutes(46));
      assertThat(alice.navigate(order).status()).isEqualTo(400);
    }
  }

  @Test
  void anAddressThatLeavesTheMetadataMeanwhileGetsNoAssertion() throws Exception {
    try (Product product = new Product(directory, YAML)) {
      Visitor alice = product.visitor();
      assertThat(Relay.action(alice.signIn(START, "alice"))).isEqualTo("http://app.test/acs");
      String order = alice.get(START).header("Location");
      Files.writeString(directory.resolve("app.xml"), APPLICATION.replace("/acs", "/new"));
      product.reload(YAML);

      assertThat(alice.navigate(order).status()).isEqualTo(400);
    }
  }

  @Test
  void anUnsignedSignOutNeedsTheSessionsIndex() throws Exception {
    try (ClockedProduct product = new ClockedProduct(directory, YAML)) {
      Visitor alice = product.visitor();
      String index =
          Relay.xml(alice.signIn(START, "alice"))
              .replaceFirst("(?s).*SessionIndex=\"([^\"]*)\".*", "$1");
      for (String given : List.of("", "_guess", index)) {
        assertThat(alice.navigate(ACCOUNT).body()).contains("Your account");
        send(
            product.visitor(),
            "/saml/slo",
            "LogoutRequest",
            "",
            "<NameID>alice</NameID>"
                + (given.isEmpty() ? "" : "<p:SessionIndex>" + given + "</p:SessionIndex>"));
      }
      assertThat(alice.navigate(ACCOUNT).body()).contains("type=\"password\"");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {metadata: app.xml}, {metadata: app.xml}   | another client has its entityID
          {metadata: app.xml, encrypt: true}         | no RSA certificate for encryption
          {metadata: app.xml, signed-requests: true} | no signing certificate
          """)
  void metadataMustFitItsClient(String clients, String cause) throws Exception {
    Path file =
        Files.writeString(
            directory.resolve("bad.yaml"),
            "idp: {issuer: '" + ISSUER + "', saml-clients: [" + clients + "]}");

    assertThatThrownBy(() -> Partners.check(SettingsLoader.load(file, Map.of()).idp()))
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({"PT0S, 303", "PT10M, 400"})
  void aProviderThatIgnoresTheDemandForANewSignInIsRefused(Duration age, int status)
      throws Exception {
    Authority.Issued key = new Authority().issue("corp", "RSA");
    Files.write(
        directory.resolve("corp.xml"),
        Metadata.writeProvider(
            "corp", "http://corp.test/", "http://corp.test/", key.certificate()));
    try (ClockedProduct product =
        new ClockedProduct(
            directory,
            YAML + "  upstreams: [{name: corp, saml: {metadata: corp.xml, binding: post}}]")) {
      Visitor alice = product.visitor();
      alice.signIn(ACCOUNT, "alice");
      Partner us =
          Metadata.readApplication(
              alice.get(ISSUER + "/saml/metadata/corp").body().getBytes(UTF_8));
      String request = Relay.xml(alice.get(ISSUER + "/v2/ui/upstream?name=corp"));
      assertThat(request).contains("ForceAuthn=\"true\"");

      Instant now = Instant.now();
      Messages.Outgoing answer =
          new Messages("corp", new Credential(List.of(key.certificate()), key.key()), now)
              .assertion(
                  new Messages.ReplyTo(
                      us.signIn().get(0).location(),
                      request.replaceFirst("(?s).*? ID=\"([^\"]*)\".*", "$1"),
                      ""),
                  us,
                  new SamlClient.Protection(true, true, false, true),
                  new Messages.Statement(
                      new NameId("7", "", "", ""),
                      "_index",
                      now.minus(age),
                      now.plusSeconds(600),
                      "urn:x",
                      Map.of()));

      assertThat(
              alice
                  .post(
                      answer.url(),
                      "SAMLResponse="
                          + URLEncoder.encode(answer.fields().get("SAMLResponse"), UTF_8))
                  .status())
          .isEqualTo(status);
    }
  }
}
