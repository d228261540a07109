package dev.gatehouse.gateway.exchange;

import dev.gatehouse.policy.path.Percent;
import dev.gatehouse.policy.path.Target;
import io.netty.handler.codec.http.HttpHeaders;
import java.net.InetAddress;
import java.util.Map;

/**
 * A request in canonical form.
 *
 * @param headers the client's headers that may go to a backend: no identity, hop-by-hop or
 *     untrusted forwarding headers, and none of our cookies
 * @param ownCookies our cookies, by name
 */
public record Arrival(
    Site site, Target target, Client client, HttpHeaders headers, Map<String, String> ownCookies) {

  /** The path and query as they came, safe to put in a header. */
  public String pathAndQuery() {
    return Percent.encodeOctets(target.withQuery(target.path().raw()), "");
  }

  /** The path for logs: decoded, and without the parameters and query, where secrets can be. */
  public String loggablePath() {
    return target.path().plain().text().replaceAll(";[^/]*", "");
  }

  /**
   * Where the request came from, after trusted proxies are accounted for.
   *
   * @param forwardedFor the client's address, then those of the trusted proxies on the way
   * @param encrypted whether our own TLS, or a trusted proxy, shows that the client used https
   */
  public record Client(
      InetAddress address,
      String addressText,
      String forwardedFor,
      String scheme,
      boolean encrypted) {}
}
