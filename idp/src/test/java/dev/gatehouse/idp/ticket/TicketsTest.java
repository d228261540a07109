package dev.gatehouse.idp.ticket;

import static dev.gatehouse.idp.ticket.Tickets.Kind.CODE;
import static dev.gatehouse.idp.ticket.Tickets.Kind.INVITATION;
import static dev.gatehouse.idp.ticket.Tickets.Kind.MAIL_CODE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.TestProvider;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TicketsTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final Tickets tickets = new Tickets(provider.context());
  private final String owner = Secrets.token();
  private final String secret = Secrets.token();

  @Test
  void aTicketIsSpentOnceAndOnlyAsItsKind() {
    tickets.issue(CODE, secret, owner, "content");

    assertThat(tickets.spend(MAIL_CODE, secret, String.class)).isEmpty();
    assertThat(tickets.spend(CODE, secret, String.class)).contains("content");
    assertThat(tickets.spend(CODE, secret, String.class)).isEmpty();
    assertThat(tickets.peek(CODE, secret, String.class)).contains("content");
  }

  @Test
  void aTicketEndsWithItsKindsLife() {
    tickets.issue(CODE, secret, owner, "");
    provider.pass(Duration.ofMinutes(1));

    assertThat(tickets.peek(CODE, secret, String.class)).isEmpty();
    assertThat(tickets.spend(CODE, secret, String.class)).isEmpty();
  }

  @Test
  void theStoreHoldsNoSecret() {
    tickets.issue(CODE, secret, owner, "");

    assertThat(provider.store().texts("SELECT hash FROM tickets WHERE owner = ?", owner))
        .singleElement()
        .isNotIn(secret, Secrets.digest(secret));
  }

  @Test
  void oneTooManyVoidsOnlyItsOwnersOldest() {
    tickets.issue(MAIL_CODE, "another's", "another", "");
    tickets.issue(MAIL_CODE, "old", owner, "");
    tickets.issue(MAIL_CODE, "new", owner, "");

    assertThat(
            Stream.of("another's", "old", "new")
                .filter(one -> tickets.peek(MAIL_CODE, one, String.class).isPresent()))
        .containsExactly("another's", "new");
  }

  @Test
  void aWithdrawalSparesAnInvitation() {
    tickets.issue(CODE, secret, owner, "");
    tickets.issue(INVITATION, secret, owner, "");

    tickets.withdraw(owner);

    assertThat(tickets.peek(CODE, secret, String.class)).isEmpty();
    assertThat(tickets.peek(INVITATION, secret, String.class)).isPresent();
  }

  @Test
  void whatIsUsedUpStaysSoALittleBeyondItsEnd() {
    assertThat(tickets.useUp(secret, provider.now())).isTrue();
    assertThat(tickets.useUp(secret, provider.now())).isFalse();

    provider.pass(Duration.ofMinutes(4));
    tickets.cleanUp();
    assertThat(tickets.isUsedUp(secret)).isTrue();
    provider.pass(Duration.ofMinutes(2));
    tickets.cleanUp();
    assertThat(tickets.isUsedUp(secret)).isFalse();
  }
}
