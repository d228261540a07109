package dev.gatehouse.idp.saml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ImmutableListMultimap;
import dev.gatehouse.config.provider.SamlUpstream;
import dev.gatehouse.idp.outside.OutsideAccount;
import dev.gatehouse.idp.saml.wire.Assertion;
import dev.gatehouse.idp.saml.wire.NameId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class UpstreamAccountsTest {
  private static OutsideAccount account(String attribute, String value) {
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
            Map.of("groups", "memberOf"),
            Map.of());
    return UpstreamAccounts.of(
        settings,
        "idp",
        new Assertion(
            "_id",
            Instant.MAX,
            "",
            new NameId("7", "", "", ""),
            "",
            Instant.EPOCH,
            ImmutableListMultimap.of(attribute, value)));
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
}
