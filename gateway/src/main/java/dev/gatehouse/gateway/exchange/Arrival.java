package dev.gatehouse.gateway.exchange;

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

  /**
   * Where the request came from, after trusted proxies are accounted for.
   *
   * @param forwardedFor the client's address, then those of the trusted proxies on the way
   */
  public record Client(
      InetAddress address, String addressText, String forwardedFor, String scheme) {}
}
