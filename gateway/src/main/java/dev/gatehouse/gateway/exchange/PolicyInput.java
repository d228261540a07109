package dev.gatehouse.gateway.exchange;

import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.policy.facts.Request;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** A canonical request in the policy's types. */
public final class PolicyInput {
  private PolicyInput() {}

  public static Request of(Exchange exchange, Supplier<Map<String, String>> headers, Instant now) {
    CanonicalRequest canonical = exchange.canonical();
    return new Request(
        canonical.method(),
        canonical.target(),
        headers,
        canonical.client().address(),
        now,
        exchange.caller().proof());
  }

  /** The methods that override headers name, since a backend may go by them. */
  public static List<String> methodOverrides(HttpHeaders headers) {
    List<String> methods = new ArrayList<>(0);
    for (Iterator<Map.Entry<CharSequence, CharSequence>> all = headers.iteratorCharSequence();
        all.hasNext(); ) {
      Map.Entry<CharSequence, CharSequence> header = all.next();
      if (HeaderNames.METHOD_OVERRIDES.contains(
          HeaderNames.normalize(header.getKey().toString()))) {
        methods.add(header.getValue().toString().toUpperCase(Locale.ROOT));
      }
    }
    if (methods.size() > HeaderNames.METHOD_OVERRIDES.size()
        || !methods.stream().allMatch(HeaderNames::isToken)) {
      throw Refusal.BAD_REQUEST.because("A method override header must name one method.");
    }
    return methods;
  }

  /** By their names in lower case. Repeated ones are joined. */
  public static Map<String, String> byName(HttpHeaders headers) {
    Map<String, String> byName = new HashMap<>();
    headers.forEach(
        header ->
            byName.merge(
                header.getKey().toLowerCase(Locale.ROOT),
                header.getValue(),
                (a, b) -> a + ", " + b));
    return byName;
  }
}
