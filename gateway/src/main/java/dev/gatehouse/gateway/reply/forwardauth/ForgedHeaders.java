package dev.gatehouse.gateway.reply.forwardauth;

import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.read.ClientHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the headers that Gatehouse would remove if it did the forwarding. It cannot have an edge
 * remove one, so the request is refused instead.
 */
final class ForgedHeaders {
  private static final Pattern ORIGIN = Pattern.compile("(?i)^https?://[^/?#]*");

  private ForgedHeaders() {}

  /**
   * The refusal for the first such header, if there is one.
   *
   * @param identityNames in normal form
   * @param overwritten the names that the edge copies from the answer
   * @param pathAndQuery of the request that was decided, as it came
   */
  static @Nullable RefusalException in(
      HttpHeaders sent,
      Set<String> identityNames,
      Collection<String> overwritten,
      String pathAndQuery) {
    for (Map.Entry<String, String> header : sent) {
      String name = header.getKey();
      String normal = HeaderNames.normalize(name);
      if (identityNames.contains(normal) || normal.startsWith(HeaderNames.OWN_PREFIX)) {
        // An edge overwrites only the exact names, and would pass X_Forwarded_User on.
        if (overwritten.stream().noneMatch(name::equalsIgnoreCase)) {
          return refusal("a header that could be taken for one that names the person");
        }
      } else if (ClientHeaders.PATH_OVERRIDES.contains(normal)) {
        // Edges and load balancers send these themselves, to repeat the address.
        if (!repeats(header.getValue(), pathAndQuery)) {
          return refusal("a header that names another path, " + name);
        }
      } else if (normal.equals(ClientHeaders.PROXY)) {
        return refusal("a Proxy header, which could redirect the application's own calls");
      } else if (!name.equalsIgnoreCase(normal) && isForProxiesOnly(normal)) {
        return refusal("a header that could be taken for one that a proxy sets, " + name);
      }
    }
    return null;
  }

  private static boolean repeats(String value, String pathAndQuery) {
    String named = ORIGIN.matcher(value).replaceFirst("");
    int query = pathAndQuery.indexOf('?');
    return named.equals(pathAndQuery)
        || (query >= 0 && named.equals(pathAndQuery.substring(0, query)));
  }

  /** A request's id is only a label, which is no reason to refuse. */
  private static boolean isForProxiesOnly(String normal) {
    return normal.startsWith("x-forwarded-")
        || (HeaderNames.isReserved(normal) && !normal.equals("x-request-id"));
  }

  private static RefusalException refusal(String what) {
    return Refusal.FORGED_HEADER.because("The request has " + what + ".");
  }
}
