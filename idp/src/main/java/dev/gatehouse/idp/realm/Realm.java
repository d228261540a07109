package dev.gatehouse.idp.realm;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.AuditEvent;
import dev.gatehouse.config.Idp;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.Url;
import dev.gatehouse.config.Users;
import dev.gatehouse.policy.decision.Verdict;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The provider's view of the current configuration, and its clock. */
public final class Realm {
  private final Supplier<Settings> settings;
  private final InstantSource clock;
  private final Url issuer;
  private final Consumer<AuditEvent> audit;

  public Realm(Supplier<Settings> settings, Consumer<AuditEvent> audit, InstantSource clock) {
    this.audit = audit;
    this.settings = settings;
    this.clock = clock;
    this.issuer = requireNonNull(settings.get().idp()).issuer();
  }

  public Settings settings() {
    return settings.get();
  }

  public List<Idp.Client> clients() {
    return requireNonNull(settings().idp()).clients();
  }

  public Url issuer() {
    return issuer;
  }

  /**
   * Records an event. {@code login} is left out unless it exists: people mistype passwords into it.
   */
  public void audit(
      HttpServletRequest request, String event, String login, Verdict verdict, String reason) {
    Users.User user = settings().users().find(login);
    audit.accept(
        new AuditEvent(
            event,
            request.getHeader("X-Request-Id"),
            user == null ? null : user.person().login(),
            null,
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

  /** The public address of one of the {@link Endpoints}, with a query if that is not null. */
  public String url(String endpoint, @Nullable String query) {
    return issuer + endpoint + (query == null ? "" : "?" + query);
  }
}
