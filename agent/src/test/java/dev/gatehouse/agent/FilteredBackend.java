package dev.gatehouse.agent;

import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** The filter in front of a backend, with as much of a servlet container as it uses. */
final class FilteredBackend {
  private final GatehouseFilter filter;

  /** {@code seen} is the request as the backend got it, or null if it did not. */
  record Result(int status, Map<String, String> headers, String body, HttpServletRequest seen) {}

  FilteredBackend(GatehouseFilter filter) {
    this.filter = filter;
  }

  static FilteredBackend with(Map<String, String> parameters) throws ServletException {
    GatehouseFilter filter = new GatehouseFilter();
    filter.init(
        fake(
            FilterConfig.class,
            (method, arguments) ->
                switch (method) {
                  case "getInitParameter" -> parameters.get((String) arguments[0]);
                  case "getInitParameterNames" -> Collections.enumeration(parameters.keySet());
                  default -> throw new UnsupportedOperationException(method);
                }));
    return new FilteredBackend(filter);
  }

  /** Each header is written like {@code Name: value}. */
  Result get(String path, String... headers) throws IOException, ServletException {
    return getFrom("127.0.0.1", path, headers);
  }

  Result getFrom(String peer, String path, String... headers) throws IOException, ServletException {
    HttpServletRequest request =
        fake(
            HttpServletRequest.class,
            (method, arguments) ->
                switch (method) {
                  case "getRemoteAddr" -> peer;
                  case "getServletPath" -> path;
                  case "getPathInfo" -> null;
                  case "getHeaders" ->
                      Collections.enumeration(valuesOf(arguments[0] + ": ", headers));
                  default -> throw new UnsupportedOperationException(method);
                });
    AtomicInteger status = new AtomicInteger(200);
    Map<String, String> set = new HashMap<>();
    StringWriter body = new StringWriter();
    HttpServletResponse response =
        fake(
            HttpServletResponse.class,
            (method, arguments) ->
                switch (method) {
                  case "setStatus" -> status.getAndSet((Integer) arguments[0]);
                  case "setHeader" -> set.put((String) arguments[0], (String) arguments[1]);
                  case "setContentType" -> set.put("Content-Type", (String) arguments[0]);
                  case "getWriter" -> new PrintWriter(body);
                  default -> throw new UnsupportedOperationException(method);
                });
    HttpServletRequest[] seen = {null};
    filter.doFilter(request, response, (passed, unused) -> seen[0] = (HttpServletRequest) passed);
    return new Result(status.get(), set, body.toString(), seen[0]);
  }

  private static List<String> valuesOf(String start, String[] headers) {
    return Stream.of(headers)
        .filter(header -> header.startsWith(start))
        .map(header -> header.substring(start.length()))
        .toList();
  }

  private static <T> T fake(Class<T> type, BiFunction<String, Object[], Object> answer) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> answer.apply(method.getName(), arguments)));
  }
}
