package dev.gatehouse.idp.realm;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.AuditEvent;
import dev.gatehouse.config.Idp;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.Url;
import dev.gatehouse.config.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.policy.decision.Verdict;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The provider's view of the current configuration, its people, its store and its clock. */
public final class Realm {
  private final Supplier<Settings> settings;
  private final Store store;
  private final StoredPeople stored;
  private final Consumer<AuditEvent> audit;
  private final InstantSource clock;
  private final Url issuer;

  public Realm(
      Supplier<Settings> settings, Store store, Consumer<AuditEvent> audit, InstantSource clock) {
    this.settings = settings;
    this.store = store;
    this.stored = new StoredPeople(store);
    this.audit = audit;
    this.clock = clock;
    this.issuer = requireNonNull(settings.get().idp()).issuer();
  }

  public Settings settings() {
    return settings.get();
  }

  public Idp idp() {
    return requireNonNull(settings().idp());
  }

  public Url issuer() {
    return issuer;
  }

  public Store store() {
    return store;
  }

  public StoredPeople stored() {
    return stored;
  }

  /** Someone, disabled or not, by a login in any letter case. The file goes before the store. */
  public @Nullable User user(String login) {
    User inFile = settings().users().find(login);
    return inFile != null ? inFile : stored.refresh().find(login);
  }

  public boolean isInFile(String login) {
    return settings().users().find(login) != null;
  }

  public Stream<User> users() {
    return Stream.concat(
        settings().users().all().stream(),
        stored.refresh().all().stream().filter(user -> !isInFile(user.login())));
  }

  /**
   * The person, unless they are gone or disabled, or their password has changed since the stamp was
   * taken.
   */
  public Optional<User> current(String subject, String stamp) {
    return Optional.ofNullable(user(subject))
        .filter(
            user -> !user.disabled() && user.login().equals(subject) && user.stamp().equals(stamp));
  }

  /** Says that this person has given a first factor just now. */
  public Evidence evidence(User user, String method) {
    return new Evidence(user.login(), user.stamp(), List.of(method), now());
  }

  public Optional<User> current(Evidence evidence) {
    return current(evidence.subject(), evidence.stamp());
  }

  /**
   * Records an event. {@code login} is left out unless it exists: people mistype passwords into it.
   */
  public void audit(
      HttpServletRequest request, String event, String login, Verdict verdict, String reason) {
    audit(request, event, login, null, verdict, reason);
  }

  public void audit(
      HttpServletRequest request,
      String event,
      String login,
      @Nullable String application,
      Verdict verdict,
      String reason) {
    User user = user(login);
    audit.accept(
        new AuditEvent(
            event,
            request.getHeader("X-Request-Id"),
            user == null ? null : user.login(),
            application,
            null,
            verdict.code(),
            reason,
            request.getHeader("X-Real-IP"),
            request.getMethod(),
            request.getRequestURI()));
  }

  public Instant now() {
    return clock.instant();
  }

  public long millis() {
    return clock.millis();
  }

  /** The public address of one of the {@link Endpoints}. */
  public String url(String endpoint) {
    return issuer + endpoint;
  }

  /** Whether someone who is active, and has another login, has this address. */
  public boolean hasOtherWithEmail(String login, String email) {
    return users()
        .anyMatch(
            other ->
                !other.disabled()
                    && !other.login().equals(login)
                    && other.person().email().equalsIgnoreCase(email));
  }
}
