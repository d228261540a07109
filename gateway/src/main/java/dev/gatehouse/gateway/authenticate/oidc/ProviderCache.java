package dev.gatehouse.gateway.authenticate.oidc;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.signin.Oidc;
import java.security.cert.X509Certificate;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.netty.http.client.HttpClient;

/**
 * Keeps the same {@link Provider}, with its documents and keys, for as long as reloads leave its
 * settings the same.
 */
public final class ProviderCache {
  private final @Nullable ProviderLink link;
  private final Function<List<X509Certificate>, HttpClient> clients;
  private final InstantSource clock;
  private @Nullable Provider provider;
  private List<ProviderCallHeader> providerHeaders = List.of();

  /**
   * {@code link} is null with an external provider. {@code clients} takes the authorities to trust.
   */
  public ProviderCache(
      @Nullable ProviderLink link,
      Function<List<X509Certificate>, HttpClient> clients,
      InstantSource clock) {
    this.link = link;
    this.clients = clients;
    this.clock = clock;
  }

  public synchronized Provider of(Settings settings) {
    Oidc wanted =
        link == null
            ? requireNonNull(settings.signIn().provider())
            : link.asProvider(requireNonNull(settings.idp()).issuer());
    List<ProviderCallHeader> headers = ProviderCallHeader.all(settings, link);
    if (provider == null
        || !provider.settings().equals(wanted)
        || !headers.equals(providerHeaders)) {
      provider = new Provider(wanted, clients.apply(wanted.trusted()), headers, clock);
      providerHeaders = headers;
    }
    return provider;
  }
}
