package dev.gatehouse.idp;

import com.google.common.collect.ObjectArrays;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.IdentifiedFileUsers;
import dev.gatehouse.directory.store.CommandEvents;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.account.Invitations;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.session.Revocations;
import dev.gatehouse.policy.facts.Logins;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** What an admin's commands do to the store. Running servers notice by themselves. */
public final class Administration {

  /** The command cannot be carried out; the message says why. */
  public static final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Refused(String message) {
      super(message, null, false, false);
    }
  }

  /**
   * A person, where they are kept, and the kinds of second factor that they have.
   *
   * @param doubt why they are held; empty if they are not
   */
  public record Listed(User user, boolean inFile, List<String> factors, String doubt) {}

  private final IdpContext context;
  private final CommandEvents events;
  private final Factors factors;
  private final Revocations revocations;
  private final Invitations invitations;
  private final Clients clients;

  public Administration(Settings settings, Store store) {
    this.context = IdpContext.forCommand(settings, store);
    this.events = new CommandEvents(store);
    ProviderWiring wiring = new ProviderWiring(context);
    this.factors = wiring.factors();
    this.revocations = wiring.revocations();
    this.invitations = wiring.invitations();
    this.clients = wiring.clients();
  }

  public List<Listed> people() {
    return context
        .users()
        .sorted(Comparator.comparing(user -> Logins.key(user.login())))
        .map(
            user ->
                new Listed(
                    user,
                    context.isInFile(user.login()),
                    factors.of(user.subject()).stream()
                        .map(factor -> factor.kind().name().toLowerCase(Locale.ROOT))
                        .toList(),
                    doubtAbout(user).map(IdentifiedFileUsers.Doubt::cause).orElse("")))
        .toList();
  }

  public boolean isHeld(String login) {
    return doubtAbout(existing(login)).isPresent();
  }

  private Optional<IdentifiedFileUsers.Doubt> doubtAbout(User user) {
    return Optional.ofNullable(context.people().inFile().held().get(user.login()));
  }

  /** They are someone new, whoever had the login before. */
  public void add(User user) {
    requireOwnCertificates(user);
    context
        .store()
        .atomically(
            () -> {
              if (context.isInFile(user.login()) || !context.stored().add(user, "")) {
                throw taken(user.login());
              }
              User added = context.stored().read(user.login()).orElseThrow().own();
              audit("person_added", added, "groups", String.join(",", added.person().groups()));
            });
  }

  private Refused taken(String login) {
    return new Refused(
        "the login "
            + login
            + " is taken, in this or another letter case"
            + (context.stored().read(login).filter(kept -> kept.placement().left()).isPresent()
                ? ", by someone who has left; free it with `gatehouse user rename` or `remove`"
                : ""));
  }

  /**
   * Changes someone in the store. If they end up disabled or with another password, they are signed
   * out.
   */
  public void change(String login, UnaryOperator<User> change) {
    User before = stored(login);
    User after = change.apply(before);
    if (before.disabled() && !after.disabled()) {
      requireEmployed(login);
    }
    requireOwnCertificates(after);
    boolean newPassword = !Objects.equals(before.password(), after.password());
    String reason =
        before.disabled() != after.disabled()
            ? (after.disabled() ? "person_disabled" : "person_enabled")
            : newPassword ? "password_set" : "person_updated";
    context
        .store()
        .atomically(
            () -> {
              if (!context
                  .stored()
                  .changeIf(login, now -> now.subject().equals(before.subject()), change)) {
                throw new Refused(login + " has been removed or renamed meanwhile");
              }
              if (after.disabled() || newPassword) {
                revocations.endAll(before.subject());
              }
              audit(reason, before, "groups", String.join(",", after.person().groups()));
            });
  }

  /** They keep their id, and with it their password, factors, sessions and accounts. */
  public void rename(String login, String next) {
    User user = inStore(login);
    context
        .store()
        .atomically(
            () -> {
              if (context.isInFile(next) || !context.stored().rename(login, next)) {
                throw taken(next);
              }
              audit("person_renamed", user, "new_login", next);
            });
  }

  /** Returns false if the login or the person is in the file too, and so remains. */
  public boolean remove(String login) {
    User user = inStore(login);
    boolean sameInFile = context.people().inFile().users().withSubject(user.subject()) != null;
    context
        .store()
        .atomically(
            () -> {
              context.stored().remove(login, sameInFile);
              if (!sameInFile) {
                revocations.endAll(user.subject());
              }
              audit("person_removed", user);
            });
    return !context.people().hides(user);
  }

  /** Returns the link. */
  public String invite(String login) {
    User user = stored(login);
    requireEmployed(login);
    if (user.disabled()) {
      throw new Refused(user.login() + " is disabled; run `gatehouse user enable` first");
    }
    return context
        .store()
        .atomically(
            () -> {
              audit("invitation_made", user);
              return invitations.invite(user);
            });
  }

  /**
   * Removes the person's second factors, signs them out, and returns how many there were. For
   * someone who is held, those are the earlier holder's, so that they are someone new from then on.
   */
  public int resetFactors(String login) {
    User user = existing(login);
    String subject =
        doubtAbout(user).map(IdentifiedFileUsers.Doubt::earlier).orElse(user.subject());
    if (subject.isEmpty()) {
      throw new Refused(user.login() + " is held: " + doubtAbout(user).orElseThrow().cause());
    }
    return context
        .store()
        .atomically(
            () -> {
              int removed = factors.removeAll(subject);
              revocations.endAll(subject);
              context.stored().announce();
              audit(
                  "factors_reset",
                  user.person().id().isEmpty() ? user.withIds(subject, subject) : user);
              return removed;
            });
  }

  private void audit(String reason, User target, String... details) {
    events.add(
        reason,
        ObjectArrays.concat(
            new String[] {"target", target.login(), "target_id", target.person().id()},
            details,
            String.class));
  }

  /** Also someone whom the file hides. */
  private User inStore(String login) {
    User user = context.stored().refresh().find(login);
    return user != null ? user : stored(login);
  }

  public List<Client> configuredClients() {
    return context.idp().clients();
  }

  public List<Client> registeredClients() {
    return clients.registered();
  }

  public void removeClient(String id) {
    context
        .store()
        .atomically(
            () -> {
              if (!clients.unregister(id)) {
                throw new Refused(
                    "no client has registered as " + id + "; those in the file are removed there");
              }
              events.add("client_removed", "client", id);
            });
  }

  private void requireEmployed(String login) {
    if (context.stored().read(login).filter(kept -> kept.placement().left()).isPresent()) {
      throw new Refused(
          login + " has no active account in the source that they come from; change that there");
    }
  }

  private User existing(String login) {
    User user = context.user(login);
    if (user == null) {
      throw new Refused(
          "nobody has the login " + login + "; see `gatehouse user list`, or `gatehouse user add`");
    }
    return user;
  }

  private User stored(String login) {
    User user = existing(login);
    if (context.isInFile(login)) {
      throw new Refused(user.login() + " is in the configuration file; change them there");
    }
    return user;
  }

  private void requireOwnCertificates(User user) {
    context
        .users()
        .filter(other -> !other.login().equals(user.login()))
        .filter(other -> !Collections.disjoint(other.certificates(), user.certificates()))
        .findFirst()
        .ifPresent(
            other -> {
              throw new Refused("this certificate stands for " + other.login() + " already");
            });
  }
}
