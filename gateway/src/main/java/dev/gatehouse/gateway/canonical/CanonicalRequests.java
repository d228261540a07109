package dev.gatehouse.gateway.canonical;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.HeaderNames;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Site;
import dev.gatehouse.gateway.exchange.UnreadableHeaders;
import dev.gatehouse.policy.facts.Network;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Host;
import dev.gatehouse.policy.path.Target;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import reactor.netty.http.server.HttpServerRequest;

/** Parses a request once. Every later stage reads the result, never the raw request line. */
public final class CanonicalRequests {
  private static final Pattern ABSOLUTE_FORM =
      Pattern.compile("(?i)https?://([^/?#]*)(.*)", Pattern.DOTALL);

  private final Sites sites;
  private final int maxRequestLine;
  private final List<Network> trustedProxies;

  public CanonicalRequests(Settings settings) {
    this.sites = new Sites(settings);
    this.maxRequestLine = settings.server().limits().requestLine();
    this.trustedProxies = settings.server().trustedProxies();
  }

  public Arrival read(Exchange exchange) {
    try {
      return parse(exchange);
    } catch (BadTargetException e) {
      throw Refusal.BAD_REQUEST.because(String.valueOf(e.getMessage()));
    }
  }

  private Arrival parse(Exchange exchange) throws BadTargetException {
    HttpServerRequest request = exchange.request();
    if (request.requestHeaders() instanceof UnreadableHeaders unreadable) {
      throw unreadable.refusal();
    }
    // HTTP/2 has no request line, so its decoder does not check this.
    if (request.uri().length() > maxRequestLine) {
      throw Refusal.REQUEST_LINE_TOO_LONG.because(
          "The request line is longer than " + maxRequestLine + " bytes.");
    }
    if (request.method().equals(HttpMethod.CONNECT)) {
      throw Refusal.BAD_REQUEST.because("Gatehouse is a reverse proxy, and opens no tunnels.");
    }
    String method = request.method().name();
    if (!HeaderNames.isToken(method) || !method.equals(method.toUpperCase(Locale.ROOT))) {
      throw Refusal.BAD_REQUEST.because("A method is written in upper case.");
    }
    Forwarded forwarded = new Forwarded(request, trustedProxies);
    forwarded.requestId().ifPresent(exchange::adoptId);
    Host named = namedHost(request.requestHeaders());
    String pathAndQuery = originForm(request.uri(), named);
    Host host = forwarded.host(named);

    Site site = sites.find(host, forwarded.isSecure(false));
    if (site == null) {
      throw Refusal.UNKNOWN_HOST.because("No application is configured for the host " + host + ".");
    }
    Application application = site.application();
    Target target =
        Target.parse(host, pathAndQuery, application != null && application.allowEncodedSlash());
    ClientHeaders headers =
        new ClientHeaders(request.requestHeaders(), site.identityNames(), forwarded.isTrusted());
    return new Arrival(
        site,
        target,
        forwarded.client(site.origin()),
        headers.passed().set("Host", host.toString()),
        headers.ownCookies());
  }

  private static Host namedHost(HttpHeaders headers) throws BadTargetException {
    List<String> hosts = headers.getAll(HttpHeaderNames.HOST);
    if (hosts.size() != 1) {
      throw Refusal.BAD_REQUEST.because("A request needs exactly one Host header.");
    }
    return Host.parse(hosts.get(0));
  }

  /** The path and query of a request line, which may hold a whole URL if that agrees with Host. */
  private static String originForm(String uri, Host host) throws BadTargetException {
    Matcher absolute = uri.startsWith("/") ? null : ABSOLUTE_FORM.matcher(uri);
    if (absolute == null || !absolute.matches()) {
      return uri;
    }
    if (!Host.parse(absolute.group(1)).equals(host)) {
      throw Refusal.BAD_REQUEST.because(
          "The request line and the Host header name different hosts.");
    }
    return absolute.group(2).startsWith("/") ? absolute.group(2) : "/" + absolute.group(2);
  }
}
