package dev.gatehouse.idp.account;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.ticket.Tickets;
import java.util.Optional;

/** Links that set a person's password once. */
public final class Invitations {
  /** It is void once the person's password has changed. */
  private record Invitation(String subject, String stamp) {}

  private final IdpContext context;
  private final Tickets tickets;

  public Invitations(IdpContext context, Tickets tickets) {
    this.context = context;
    this.tickets = tickets;
  }

  /** Gives the link. It replaces any earlier one. */
  public String invite(User user) {
    String token = Secrets.token();
    tickets.issue(
        Tickets.Kind.INVITATION,
        token,
        user.subject(),
        new Invitation(user.subject(), user.stamp()));
    return context.url(Endpoints.INVITATION) + "?token=" + token;
  }

  /** Whose password the link's token sets, unless it is void. */
  Optional<User> invited(String token) {
    return tickets
        .peek(Tickets.Kind.INVITATION, token, Invitation.class)
        .flatMap(invitation -> context.current(invitation.subject(), invitation.stamp()));
  }

  /** False if it was spent already. */
  boolean spend(String token) {
    return tickets.spend(Tickets.Kind.INVITATION, token, Invitation.class).isPresent();
  }
}
