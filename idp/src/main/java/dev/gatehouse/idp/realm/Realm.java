package dev.gatehouse.idp.realm;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.Url;
import java.time.Instant;
import java.time.InstantSource;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The provider's view of the current configuration, and its clock. */
public final class Realm {
  private final Supplier<Settings> settings;
  private final InstantSource clock;
  private final Url issuer;

  public Realm(Supplier<Settings> settings, InstantSource clock) {
    this.settings = settings;
    this.clock = clock;
    this.issuer = settings.get().idp().issuer();
  }

  public Settings settings() {
    return settings.get();
  }

  public Url issuer() {
    return issuer;
  }

  public Instant now() {
    return clock.instant();
  }

  /** The public address of one of the {@link Endpoints}, with a query if that is not null. */
  public String url(String endpoint, @Nullable String query) {
    return issuer + endpoint + (query == null ? "" : "?" + query);
  }
}
