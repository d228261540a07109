package dev.gatehouse.review.explain;

import com.google.common.net.InetAddresses;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Network;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.path.Target;
import dev.gatehouse.review.ResolvedUrl;
import java.net.InetAddress;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** A request, as an admin describes it. */
public record DescribedRequest(
    String method, String url, Map<String, String> headers, InetAddress address, Instant time) {

  /**
   * For a request whose address is not given. It is reserved for examples, so no real network has
   * it.
   */
  public static final InetAddress SOMEWHERE = InetAddresses.forString("203.0.113.1");

  public static InetAddress address(String text) throws InvalidRuleException {
    InetAddress address = Network.address(text);
    if (address == null) {
      throw new InvalidRuleException("write an IP address, like 192.0.2.7");
    }
    return address;
  }

  /** A time without an offset is in UTC. */
  public static Instant time(String text) throws InvalidRuleException {
    String whole = text.strip().replace(' ', 'T');
    try {
      TemporalAccessor parsed =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(
              whole.contains("T") ? whole : whole + "T00:00",
              ZonedDateTime::from,
              LocalDateTime::from);
      return parsed instanceof LocalDateTime local
          ? local.toInstant(ZoneOffset.UTC)
          : Instant.from(parsed);
    } catch (DateTimeException e) {
      throw new InvalidRuleException("write a time like 2026-03-02T09:30:00+01:00");
    }
  }

  /** The request that the rules are shown, without the headers that the gateway drops. */
  public Request to(Application application, Target target, Proof proof) {
    Set<String> identity = HeaderNames.identity(application.identityHeaders());
    Map<String, String> shown = new HashMap<>(Map.of("host", target.host().toString()));
    headers.forEach(
        (name, value) -> {
          if (!HeaderNames.isReserved(name) && !identity.contains(HeaderNames.normalize(name))) {
            shown.put(name.toLowerCase(Locale.ROOT), value);
          }
        });
    return new Request(ResolvedUrl.method(method), target, () -> shown, address, time, proof);
  }

  List<String> otherMethods() {
    return headers.entrySet().stream()
        .filter(
            header -> HeaderNames.METHOD_OVERRIDES.contains(HeaderNames.normalize(header.getKey())))
        .map(header -> ResolvedUrl.method(header.getValue()))
        .toList();
  }
}
