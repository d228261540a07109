package dev.gatehouse.idp.saml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ImmutableListMultimap;
import dev.gatehouse.config.idp.SamlUpstream;
import dev.gatehouse.idp.outside.OutsideAccount;
import dev.gatehouse.idp.saml.wire.Assertion;
import dev.gatehouse.idp.saml.wire.NameId;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class UpstreamAccountsTest {
  private static OutsideAccount account(String attribute, String value) {
    return account(Map.of("groups", "memberOf"), ImmutableListMultimap.of(attribute, value));
  }

  private static OutsideAccount account(
      Map<String, String> names, ImmutableListMultimap<String, String> sent) {
    SamlUpstream settings =
        new SamlUpstream(
            null,
            null,
            Duration.ZERO,
            List.of(),
            false,
            false,
            false,
            Duration.ZERO,
            names,
            Map.of());
    return UpstreamAccounts.of(
        settings,
        "idp",
        new Assertion(
            "_id", Instant.MAX, "", new NameId("7", "", "", ""), "", Instant.EPOCH, sent));
  }

  @Test
  void anAddressIsNeverTrimmedIntoSomeoneElses() {
    assertThat(account("mail", "a@example.com").claims()).containsEntry("login", "a@example.com");
    assertThatThrownBy(() -> account("mail", "a@example.com\u2003"))
        .hasMessageContaining("white space");
    assertThat(account("memberOf", "\n  staff\n").claims())
        .containsEntry("groups", List.of("staff"));
  }

  @Test
  void groupsThatEntraIdHasLeftOutAreNotTakenForNone() {
    assertThatThrownBy(() -> account("http://schemas.microsoft.com/claims/groups.link", "x"))
        .hasMessageContaining("left out the groups");
  }

  @Test
  void aLoginIsNeverGuessed() {
    assertThatThrownBy(
            () -> account(Map.of("login", "uid"), ImmutableListMultimap.of("uid", "a", "uid", "b")))
        .hasMessageContaining("exactly one value for login");
    assertThatThrownBy(
            () ->
                account(Map.of("email", "mial"), ImmutableListMultimap.of("mail", "a@example.com")))
        .hasMessageContaining("names mial, and the assertion has [mail]");
  }

  @Test
  void valuesAreFewAndOfOneLine() {
    assertThatThrownBy(() -> account("memberOf", "a\nb")).hasMessageContaining("not a line");
    assertThatThrownBy(
            () ->
                account(
                    Map.of("groups", "memberOf"),
                    ImmutableListMultimap.<String, String>builder()
                        .putAll("memberOf", Collections.nCopies(1_001, "a"))
                        .build()))
        .hasMessageContaining("more than 1000 values");
  }
}
