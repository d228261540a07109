package dev.gatehouse.agent;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives {@code getRemoteUser()}, {@code getUserPrincipal()} and {@code isUserInRole()} their values
 * from Gatehouse, and answers 401 to a request that has gone around it. It takes these init
 * parameters:
 *
 * <ul>
 *   <li>{@code url}: the application's {@code url} in Gatehouse's file. The filter verifies {@code
 *       X-Gatehouse-Assertion}.
 *   <li>{@code keys}: the URL or the file of the keys; by default {@code /.gatehouse/jwks.json} at
 *       {@code url}.
 *   <li>{@code trusted-addresses}, in place of those two: addresses and ranges from which {@code
 *       eid_user} is believed.
 *   <li>{@code public-paths}: paths at and below which the anonymous pass.
 * </ul>
 */
public final class GatehouseFilter implements Filter {
  private static final Set<String> PARAMETERS =
      Set.of("url", "keys", "trusted-addresses", "public-paths");

  private CallerSource source =
      request -> {
        throw new CallerSource.Refusal(503, "the filter has not been initialised");
      };
  private List<String> publicPaths = List.of();

  /** The container calls this, and then {@link #init}. */
  public GatehouseFilter() {}

  @Override
  public void init(FilterConfig config) throws ServletException {
    String url = config.getInitParameter("url");
    String keys = config.getInitParameter("keys");
    String addresses = config.getInitParameter("trusted-addresses");
    try {
      for (String name : Collections.list(config.getInitParameterNames())) {
        require(
            PARAMETERS.contains(name),
            "there is no parameter " + name + "; use url, keys, trusted-addresses or public-paths");
      }
      require(
          (url == null) != (addresses == null) && (keys == null || url != null),
          "set either url, with keys if need be, or trusted-addresses");
      publicPaths =
          words(config.getInitParameter("public-paths")).stream()
              .map(path -> path.replaceFirst("/?$", "/"))
              .toList();
      require(
          publicPaths.stream().allMatch(path -> path.startsWith("/") && !path.contains("*")),
          "each of public-paths starts with a slash, and needs no star");
      source = url == null ? new TrustedHeaders(words(addresses)) : new SignedAssertions(url, keys);
    } catch (IllegalArgumentException | IOException | java.text.ParseException e) {
      throw new ServletException("GatehouseFilter: " + e.getMessage(), e);
    }
  }

  static void require(boolean fine, String problem) {
    if (!fine) {
      throw new IllegalArgumentException(problem);
    }
  }

  /** The items of a list with commas or spaces between them. */
  static List<String> words(@Nullable String list) {
    return list == null
        ? List.of()
        : Stream.of(list.split("[,\\s]+", -1)).filter(word -> !word.isEmpty()).toList();
  }

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest http = (HttpServletRequest) request;
    Caller caller;
    try {
      caller = source.callerOf(http);
      if (caller == null && !isPublic(http)) {
        throw new CallerSource.Refusal(
            401, "it does not come from someone who has signed in at Gatehouse");
      }
    } catch (CallerSource.Refusal refusal) {
      refuse((HttpServletResponse) response, refusal);
      return;
    }
    chain.doFilter(new IdentifiedRequest(http, caller), response);
  }

  /** By the path as the container has decoded and normalised it. */
  private boolean isPublic(HttpServletRequest request) {
    String path = request.getServletPath() + Objects.toString(request.getPathInfo(), "") + "/";
    return publicPaths.stream().anyMatch(path::startsWith);
  }

  private static void refuse(HttpServletResponse response, CallerSource.Refusal refusal)
      throws IOException {
    response.setStatus(refusal.status);
    if (refusal.status == 401) {
      response.setHeader("WWW-Authenticate", "Gatehouse");
    }
    response.setHeader("Cache-Control", "no-store");
    response.setContentType("text/plain;charset=utf-8");
    response.getWriter().println("This request is refused: " + refusal.getMessage() + ".");
  }
}
