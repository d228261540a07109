package dev.gatehouse.gateway.authenticate.oidc;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import dev.gatehouse.config.decisionpoints.EmpowerIdApi;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.values.Origin;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A secret that goes with each back-channel call to one origin. */
public record ProviderCallHeader(Origin origin, String name, String value) {
  /**
   * The embedded provider's access key, and the API key of each EmpowerID server in case it is the
   * provider too.
   */
  public static List<ProviderCallHeader> all(Settings settings, @Nullable ProviderLink link) {
    if (link != null) {
      return List.of(
          new ProviderCallHeader(link.address(), ProviderLink.ACCESS_HEADER, link.accessKey()));
    }
    List<ProviderCallHeader> headers = new ArrayList<>();
    for (DecisionPointSettings point : settings.decisionPoints().points()) {
      if (point.protocol() instanceof EmpowerIdApi api
          && api.clientId().equals(requireNonNull(settings.signIn().provider()).clientId())) {
        headers.add(
            new ProviderCallHeader(
                api.tokenEndpoint().origin(), EmpowerIdApi.API_KEY_HEADER, api.apiKey()));
      }
    }
    return headers;
  }

  boolean isFor(URI url) {
    return origin.scheme().equalsIgnoreCase(url.getScheme())
        && (origin.authority().equalsIgnoreCase(url.getRawAuthority())
            || (origin.host() + ":" + origin.port()).equalsIgnoreCase(url.getRawAuthority()));
  }

  @Override
  public String toString() {
    return name;
  }
}
