package dev.gatehouse.gateway.guard.cors;

import com.google.common.base.Splitter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;

/** The CORS headers of a backend whose application has {@code cors}. */
public final class BackendCorsHeaders {
  private static final Splitter LIST = Splitter.on(',').trimResults().omitEmptyStrings();

  private BackendCorsHeaders() {}

  /** Drops what would double or contradict ours. */
  public static void drop(HttpHeaders backend) {
    backend.names().stream()
        .filter(name -> name.regionMatches(true, 0, "access-control-", 0, 15))
        .toList()
        .forEach(backend::remove);
    List<String> vary =
        backend.getAll(HttpHeaderNames.VARY).stream()
            .flatMap(LIST::splitToStream)
            .filter(name -> !name.equalsIgnoreCase("origin"))
            .toList();
    backend.remove(HttpHeaderNames.VARY);
    if (!vary.isEmpty()) {
      backend.add("Vary", String.join(", ", vary));
    }
  }
}
