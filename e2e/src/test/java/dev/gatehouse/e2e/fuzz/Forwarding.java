package dev.gatehouse.e2e.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.net.InetAddresses;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import java.util.List;
import java.util.Locale;

/** A request's head, once from a stranger and once from a trusted proxy. */
public final class Forwarding {
  private static final String STRANGER = "198.51.100.1";
  private static final String NEVER =
      "eid-user|forwarded|x-real-ip|x-gatehouse-.*|x-forwarded-(for|host|proto|user|email|groups|roles)";

  private Forwarding() {}

  public static void fuzzerTestOneInput(byte[] input) {
    RequestWithoutSocket.decode(new String(input, ISO_8859_1).replaceAll("\r?\n", "\r\n"))
        .ifPresent(
            request -> {
              RequestWithoutSocket.read(request, STRANGER).ifPresent(Forwarding::fromStranger);
              RequestWithoutSocket.read(request, RequestWithoutSocket.PROXY)
                  .ifPresent(Forwarding::fromProxy);
            });
  }

  private static List<String> names(CanonicalRequest canonical) {
    return canonical.headers().names().stream()
        .map(name -> name.toLowerCase(Locale.ROOT).replaceAll("[_.]", "-"))
        .toList();
  }

  private static void fromStranger(CanonicalRequest canonical) {
    assertThat(canonical.isForwardAuth() || canonical.client().encrypted()).isFalse();
    assertThat(List.of(canonical.client().addressText(), canonical.client().forwardedFor()))
        .containsOnly(STRANGER);
    assertThat(names(canonical))
        .noneMatch(name -> name.matches(NEVER) || name.startsWith("x-forwarded-"));
  }

  private static void fromProxy(CanonicalRequest canonical) {
    List<String> hops = Splitter.on(", ").splitToList(canonical.client().forwardedFor());
    assertThat(hops)
        .allMatch(InetAddresses::isInetAddress)
        .startsWith(canonical.client().addressText())
        .endsWith(RequestWithoutSocket.PROXY);
    assertThat(hops.subList(1, hops.size()))
        .as("only trusted proxies vouch")
        .allMatch(hop -> hop.startsWith("192.0.2."));
    assertThat(canonical.target().host().name()).isEqualTo(canonical.site().origin().host());
    assertThat(names(canonical)).noneMatch(name -> name.matches(NEVER));
  }
}
