package dev.gatehouse.gateway.read;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.applications.ForwardAuth;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Site;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Host;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import reactor.netty.http.server.HttpServerRequest;

/**
 * Reads which request an edge proxy is asking about.
 *
 * <p>An edge sets the headers of its own convention, and passes on whatever else the client sent.
 * So only the convention that the application configures is read, and another one can never pick
 * the application.
 */
final class ForwardAuthRequests {
  private static final String PATH = "/.gatehouse/auth";
  private static final Pattern URL = Pattern.compile("(?i)https?://([^/?#]*)(/.*)", Pattern.DOTALL);

  private ForwardAuthRequests() {}

  static boolean isForwardAuth(String uri) {
    return uri.startsWith(PATH)
        && (uri.length() == PATH.length() || "/?".indexOf(uri.charAt(PATH.length())) >= 0);
  }

  static RequestLine read(
      HttpServerRequest request, Host named, ForwardedHeaders forwarded, SiteIndex sites)
      throws BadTargetException {
    if (!forwarded.isTrusted()) {
      throw Refusal.UNTRUSTED_PROXY.because(
          "Forward-auth answers only the addresses under server.trusted-proxies, and this request came from "
              + NetUtil.toAddressString(requireNonNull(request.remoteAddress()).getAddress())
              + ".");
    }
    HttpHeaders headers = request.requestHeaders();
    boolean secure = forwarded.isSecure(false);
    Site site = sites.find(named, secure);
    if (site == null || site.forwardAuth() == null) {
      site = sites.find(hostInConventions(headers, named), secure);
    }
    ForwardAuth convention = site == null ? null : site.forwardAuth();
    if (site == null || convention == null) {
      throw sites.unknown("No application with forward-auth is configured for this host.");
    }
    String suffix = request.uri().substring(PATH.length());
    if (suffix.startsWith("/") != (convention == ForwardAuth.ENVOY)) {
      throw Refusal.BAD_REQUEST.because(
          "With forward-auth: envoy the request's path follows "
              + PATH
              + ", and otherwise nothing does.");
    }
    RequestLine line =
        switch (convention) {
          case X_FORWARDED ->
              new RequestLine(
                  site,
                  Host.parse(one(headers, "X-Forwarded-Host")),
                  one(headers, "X-Forwarded-Method"),
                  one(headers, "X-Forwarded-Uri"));
          case X_ORIGINAL ->
              new RequestLine(
                  site,
                  Host.parse(originalUrl(headers).group(1)),
                  one(headers, "X-Original-Method"),
                  originalUrl(headers).group(2));
          case ENVOY -> new RequestLine(site, named, request.method().name(), suffix);
        };
    if (!site.equals(sites.find(line.host(), secure))) {
      throw Refusal.BAD_REQUEST.because(
          "The Host header and the forward-auth headers name different applications.");
    }
    return line;
  }

  /** For an edge that sends Gatehouse's own address as Host. */
  private static Host hostInConventions(HttpHeaders headers, Host named) throws BadTargetException {
    Set<Host> hosts = new HashSet<>();
    if (headers.contains("X-Forwarded-Host")) {
      hosts.add(Host.parse(one(headers, "X-Forwarded-Host")));
    }
    if (headers.contains("X-Original-URL")) {
      hosts.add(Host.parse(originalUrl(headers).group(1)));
    }
    if (hosts.size() > 1) {
      throw Refusal.BAD_REQUEST.because(
          "X-Forwarded-Host and X-Original-URL name different hosts.");
    }
    return hosts.stream().findAny().orElse(named);
  }

  private static Matcher originalUrl(HttpHeaders headers) {
    Matcher url = URL.matcher(one(headers, "X-Original-URL"));
    if (!url.matches()) {
      throw Refusal.BAD_REQUEST.because(
          "X-Original-URL must be a whole URL, with scheme, host and path.");
    }
    return url;
  }

  private static String one(HttpHeaders headers, String name) {
    List<String> values = headers.getAll(name);
    if (values.size() != 1) {
      throw Refusal.BAD_REQUEST.because(
          "This application's forward-auth needs exactly one " + name + " header.");
    }
    return values.get(0);
  }
}
