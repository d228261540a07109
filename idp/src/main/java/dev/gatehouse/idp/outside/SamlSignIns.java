package dev.gatehouse.idp.outside;

import dev.gatehouse.config.idp.OutsideProvider;
import dev.gatehouse.idp.core.PageExchange;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Begins a sign-in at a SAML provider. Nothing behind this is loaded until it is called. */
public interface SamlSignIns {
  /**
   * False if the provider cannot be used now. With {@code fresh}, it is asked not to rely on its
   * session.
   */
  boolean begin(PageExchange exchange, OutsideProvider provider, Departure departure, boolean fresh)
      throws IOException;

  /**
   * What must be remembered until the person is back. It is stored as JSON.
   *
   * @param browser a digest of the cookie of the browser that began
   * @param linkTo the session that is connecting an account; null for a sign-in
   */
  record Departure(String browser, String next, @Nullable String linkTo) {}
}
