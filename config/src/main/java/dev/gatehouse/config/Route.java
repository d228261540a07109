package dev.gatehouse.config;

import dev.gatehouse.policy.path.RequestPath;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends the requests below a path to a backend.
 *
 * @param path as written, percent-encoded and without a trailing slash; empty for the root
 * @param segments the path's decoded segments, folded unless case counts
 * @param replacement what stands for {@code path} at the backend, or null if the path is kept
 */
public record Route(
    String path,
    List<String> segments,
    List<Origin> upstreams,
    @Nullable String replacement,
    Transport transport,
    List<RouteFilter> filters) {

  /** The path that the backend gets for a request on this route. */
  public String translate(RequestPath requested) {
    if (replacement == null) {
      return requested.raw();
    }
    String translated = replacement + requested.rawAfter(segments.size());
    return translated.startsWith("/") ? translated : "/" + translated;
  }
}
