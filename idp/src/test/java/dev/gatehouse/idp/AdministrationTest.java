package dev.gatehouse.idp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Ascii;
import dev.gatehouse.config.users.User;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class AdministrationTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider("users: [{login: alice, password: '${HASH}'}]");

  private final Administration admin = provider.admin();
  private final String login = provider.newPerson();

  @Test
  void aLoginIsTakenInAnyLetterCaseWhetherInTheFileOrTheStore() {
    for (String taken : List.of("ALICE", Ascii.toUpperCase(login))) {
      assertThatThrownBy(() -> admin.add(User.blank(taken, Set.of())))
          .hasMessageContaining("is taken");
    }
    assertThatThrownBy(() -> admin.rename(login, "alice")).hasMessageContaining("is taken");
  }

  @Test
  void peopleInTheFileAreChangedThere() {
    assertThatThrownBy(() -> admin.change("alice", user -> user.withDisabled(true)))
        .hasMessageContaining("change them there");
    assertThatThrownBy(() -> admin.invite("alice")).hasMessageContaining("change them there");
  }

  @Test
  void aDisabledPersonIsNotInvited() {
    admin.change(login, user -> user.withDisabled(true));

    assertThatThrownBy(() -> admin.invite(login)).hasMessageContaining("is disabled");
  }

  @Test
  void anInvitationOutlastsAResetOfFactors() {
    String link = admin.invite(login);
    admin.resetFactors(login);

    assertThat(provider.browser().navigate(link).status()).isEqualTo(200);
  }

  @Test
  void aRenamedPersonStaysSignedInAndOneWhoWasDisabledDoesNot() {
    TestBrowser person = provider.signedIn(login);

    admin.rename(login, "renamed");
    assertThat(person.isSignedIn()).isTrue();
    admin.change("renamed", user -> user.withDisabled(true));
    admin.change("renamed", user -> user.withDisabled(false));
    assertThat(person.isSignedIn()).isFalse();
  }

  @Test
  void aCertificateStandsForOnePerson() {
    admin.change(login, user -> user.withCertificates(TestKeys.EC.chain()));
    String second = provider.newPerson();

    assertThatThrownBy(
            () -> admin.change(second, user -> user.withCertificates(TestKeys.EC.chain())))
        .hasMessageContaining("stands for " + login);
  }
}
