package dev.gatehouse.idp;

import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.User;
import dev.gatehouse.config.provider.Client;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.policy.path.LetterCase;
import java.time.InstantSource;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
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

  /** A person, where they are kept, and the kinds of second factor that they have. */
  public record Listed(User user, boolean inFile, List<String> factors) {}

  private final Parts parts;
  private final Realm realm;

  public Administration(Settings settings, Store store) {
    this.realm = new Realm(() -> settings, store, event -> {}, InstantSource.system());
    this.parts = new Parts(realm, Secrets.token());
  }

  public List<Listed> people() {
    return realm
        .users()
        .sorted(Comparator.comparing(user -> LetterCase.fold(user.login())))
        .map(
            user ->
                new Listed(
                    user,
                    realm.isInFile(user.login()),
                    parts.factors.of(user.login()).stream()
                        .map(factor -> factor.kind().name().toLowerCase(Locale.ROOT))
                        .toList()))
        .toList();
  }

  /** Returns whether the login still has second factors from before. */
  public boolean add(User user) {
    requireOwnCertificates(user);
    realm
        .store()
        .atomically(
            () -> {
              if (realm.isInFile(user.login()) || !realm.stored().add(user, "")) {
                throw new Refused(
                    "the login " + user.login() + " is taken, in this or another letter case");
              }
              parts.clear(user.login());
            });
    return parts.factors.any(user.login());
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
    realm
        .store()
        .atomically(
            () -> {
              realm.stored().change(login, change);
              if (after.disabled() || !Objects.equals(before.password(), after.password())) {
                parts.revocations.endAll(before.login());
              }
            });
  }

  /** Returns false if the person is in the file too, and so remains. */
  public boolean remove(String login) {
    User hidden = realm.stored().refresh().find(login);
    User user = hidden != null ? hidden : stored(login);
    realm
        .store()
        .atomically(
            () -> {
              realm.stored().remove(login);
              if (realm.isInFile(login)) {
                parts.links.removeAll(user.login());
              } else {
                parts.clear(user.login());
                parts.factors.removeAll(user.login());
              }
            });
    return !realm.isInFile(login);
  }

  /** Returns the link. */
  public String invite(String login) {
    User user = stored(login);
    requireEmployed(login);
    if (user.disabled()) {
      throw new Refused(user.login() + " is disabled; run `gatehouse user enable` first");
    }
    return parts.passwordPages.invite(user);
  }

  /** Removes the person's second factors, signs them out, and returns how many there were. */
  public int resetFactors(String login) {
    User user = existing(login);
    return realm
        .store()
        .atomically(
            () -> {
              int removed = parts.factors.removeAll(user.login());
              parts.revocations.endAll(user.login());
              return removed;
            });
  }

  public List<Client> configuredClients() {
    return realm.idp().clients();
  }

  public List<Client> registeredClients() {
    return parts.clients.registered();
  }

  public void removeClient(String id) {
    if (!parts.clients.unregister(id)) {
      throw new Refused(
          "no client has registered as " + id + "; those in the file are removed there");
    }
  }

  private void requireEmployed(String login) {
    if (realm.stored().read(login).filter(kept -> kept.placement().left()).isPresent()) {
      throw new Refused(
          login + " has no active account in the source that they come from; change that there");
    }
  }

  private User existing(String login) {
    User user = realm.user(login);
    if (user == null) {
      throw new Refused(
          "nobody has the login " + login + "; see `gatehouse user list`, or `gatehouse user add`");
    }
    return user;
  }

  private User stored(String login) {
    User user = existing(login);
    if (realm.isInFile(login)) {
      throw new Refused(user.login() + " is in the configuration file; change them there");
    }
    return user;
  }

  private void requireOwnCertificates(User user) {
    realm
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
