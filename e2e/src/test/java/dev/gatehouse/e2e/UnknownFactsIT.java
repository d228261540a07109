package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** With an external provider, a source that has not been read is not taken for an empty one. */
class UnknownFactsIT {
  private static final String SHOP = "http://shop.test";

  @RegisterExtension final Parts parts = new Parts();
  @TempDir Path directory;
  private Backend backend;
  private FakeProvider provider;

  @BeforeEach
  void start() throws Exception {
    backend = parts.keep(new Backend());
    provider = parts.keep(new FakeProvider());
  }

  private String file() {
    return """
        sign-in: {issuer: "%s", client-id: gatehouse, client-secret: s}
        applications:
          - name: shop
            url: http://shop.test
            upstream: "%s"
            unmatched: signed-in
            bearer: {audience: shop-api}
            subcomponents:
              - {name: inside, prefix: /inside, allow: signed-in, deny: {groups: [contractors]}}
        """
        .formatted(provider.url(), backend.url());
  }

  private Visitor signIn(Visitor visitor) throws IOException {
    assertThat(provider.signIn(visitor, SHOP + "/", claims -> claims, Map.of()).status())
        .isEqualTo(302);
    return visitor;
  }

  private static List<String> answers(Visitor visitor, String... headers) throws IOException {
    return List.of(
        visitor.get(SHOP + "/inside", headers).refusal(),
        visitor.get(SHOP + "/", headers).refusal());
  }

  private String bearer() {
    return "Authorization: Bearer "
        + provider.sign(
            provider.claims().audience("shop-api").claim("oid", "7").claim("scp", "read"));
  }

  @Test
  void aSourceGivesUnknownGroupsUntilItIsReadAndALeaversSignInDoesNotPassToTheNextHolder()
      throws Exception {
    Product product =
        parts.keep(
            new Product(
                directory,
                file()
                    + "directory: {sources: [{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}]}"));
    Visitor earlier = signIn(product.visitor());
    String token = bearer();
    assertThat(answers(earlier))
        .isEqualTo(answers(product.visitor(), token))
        .containsExactly("403 unknown_fact", "200");
    assertThat(product.metric("gatehouse_sources_unread")).isEqualTo(1);
    assertThat(product.child().output())
        .contains("a fact that is unknown: the source hr has never been read");

    String header = "ID,Login,First Name,Last Name,Manager\n";
    Files.writeString(directory.resolve("members.csv"), "User,Group\n");
    Files.writeString(
        directory.resolve("people.csv"), header + "1,alice,Alice,Old,\n9,bob,Bob,Stone,#N/A\n");
    product.run("", "sync");
    await()
        .untilAsserted(
            () ->
                assertThat(answers(earlier))
                    .isEqualTo(answers(product.visitor(), token))
                    .containsExactly("200", "200"));
    await()
        .until(
            () ->
                product.metric("gatehouse_sources_bad_rows") == 1
                    && product.metric("gatehouse_sources_unread") == 0);

    assertThat(
            provider
                .signIn(
                    product.visitor(),
                    SHOP + "/",
                    claims -> claims.claim("preferred_username", "alice "),
                    Map.of())
                .status())
        .isEqualTo(403);

    Files.writeString(directory.resolve("people.csv"), header + "2,alice,Alice,New,\n");
    product.run("", "sync");
    await().until(() -> product.metric("gatehouse_accounts_held") == 1);
    assertThat(product.run("", "inbox", "create", "hr", "2", "alice").output())
        .contains("create alice from 2");
    await().until(() -> product.visitor().get(SHOP + "/", bearer()).status() == 200);
    assertThat(answers(earlier)).containsOnly("401 sign_in_needed");
    assertThat(answers(product.visitor(), token)).containsOnly("401 invalid_token");
    assertThat(answers(signIn(product.visitor()))).containsOnly("200");
    await()
        .untilAsserted(
            () ->
                assertThat(product.child().output())
                    .contains("\"reason\":\"account_approved\"", "\"reason\":\"source_run\""));
  }
}
