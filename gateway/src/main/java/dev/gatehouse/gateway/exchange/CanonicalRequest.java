package dev.gatehouse.gateway.exchange;

import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Percent;
import dev.gatehouse.policy.path.Target;
import io.netty.handler.codec.http.HttpHeaders;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;

/**
 * A request in canonical form.
 *
 * @param sentTarget the path and query before repeated slashes were merged
 * @param isForwardAuth whether an edge proxy is asking about this request, rather than sending it
 * @param headers the client's headers that may go to a backend: no identity, hop-by-hop or
 *     untrusted forwarding headers, and none of our cookies
 * @param ownCookies our cookies, by name
 */
public record CanonicalRequest(
    Site site,
    String method,
    Target target,
    String sentTarget,
    boolean isForwardAuth,
    Client client,
    HttpHeaders headers,
    Map<String, String> ownCookies) {

  /** The path and query as they came, safe to put in a header. */
  public String pathAndQuery() {
    return Percent.encodeOctets(target.withQuery(target.path().raw()), "");
  }

  /** A query parameter that is there exactly once, or else the empty string. */
  public String parameter(String name) {
    try {
      List<String> values = target.parameters().getOrDefault(name, List.of());
      return values.size() == 1 ? values.get(0) : "";
    } catch (BadTargetException e) {
      throw Refusal.BAD_REQUEST.because("The query " + e.getMessage() + ".");
    }
  }

  /** The path for logs: decoded, and without the parameters and query, where secrets can be. */
  public String loggablePath() {
    return loggable(target);
  }

  public static String loggable(Target target) {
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
