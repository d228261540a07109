package dev.gatehouse.config.load;

import com.google.common.base.CharMatcher;
import dev.gatehouse.config.Route;
import dev.gatehouse.config.Url;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.RequestPath;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Reads the {@code upstream} and {@code routes} of one application. */
final class RoutesReader {
  private final boolean caseSensitive;
  private final Distinct paths = new Distinct();

  RoutesReader(boolean caseSensitive) {
    this.caseSensitive = caseSensitive;
  }

  List<Route> read(Section application) {
    List<Route> routes = new ArrayList<>();
    for (Value item : application.get("routes").items()) {
      route(item.section("route")).ifPresent(routes::add);
    }
    boolean rootIsRouted = routes.stream().anyMatch(route -> route.segments().isEmpty());
    Value upstream =
        rootIsRouted
            ? application.get("upstream")
            : application.require("upstream", "http://127.0.0.1:3000");
    upstream
        .parse(Url::parse)
        .filter(unused -> !rootIsRouted)
        .ifPresent(url -> routes.add(route("", List.of(), url)));
    routes.sort(Comparator.comparing((Route route) -> route.segments().size()).reversed());
    return List.copyOf(routes);
  }

  private Optional<Route> route(Section section) {
    Value pathValue = section.require("path", "/api");
    Optional<RequestPath> path = pathValue.parse(RoutesReader::path);
    Optional<Url> upstream = section.require("upstream", "http://127.0.0.1:3001").parse(Url::parse);
    if (path.isEmpty()) {
      return Optional.empty();
    }
    List<String> segments =
        path.get().plain().segments().stream()
            .map(s -> caseSensitive ? s : LetterCase.fold(s))
            .toList();
    paths.add(segments, pathValue, "this route's path", "keep one of the two routes");
    return upstream.map(
        url -> route(CharMatcher.is('/').trimTrailingFrom(path.get().raw()), segments, url));
  }

  private static Route route(String path, List<String> segments, Url upstream) {
    boolean translates =
        !upstream.path().isEmpty() && !(path.isEmpty() && upstream.basePath().isEmpty());
    return new Route(path, segments, upstream.origin(), translates ? upstream.basePath() : null);
  }

  private static RequestPath path(String text) throws InvalidRuleException {
    if (text.isEmpty() || CharMatcher.anyOf("*{};").matchesAnyOf(text) || text.contains("://")) {
      throw new InvalidRuleException(
          "a route takes a plain path, and covers all below it; write it like /api");
    }
    try {
      return RequestPath.parseTyped("/" + text, false);
    } catch (BadTargetException e) {
      throw new InvalidRuleException(e.getMessage() + " Write it like /api");
    }
  }
}
