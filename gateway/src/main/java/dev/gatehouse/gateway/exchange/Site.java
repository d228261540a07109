package dev.gatehouse.gateway.exchange;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.Origin;
import dev.gatehouse.config.OwnPath;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An origin that Gatehouse answers for: an application, the embedded provider, or both.
 *
 * @param providerPath where the embedded provider lives, if it does so here
 * @param identityNames normalized names of the headers that only Gatehouse may send
 */
public record Site(
    Origin origin,
    @Nullable Application application,
    @Nullable OwnPath providerPath,
    Set<String> identityNames) {

  /** The application's name, or the empty string on the provider's own host. */
  public String name() {
    return application == null ? "" : application.name();
  }
}
