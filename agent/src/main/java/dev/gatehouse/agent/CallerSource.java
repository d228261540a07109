package dev.gatehouse.agent;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One way to learn who is calling. */
interface CallerSource {
  /** Null for a request that names nobody. */
  @Nullable Caller callerOf(HttpServletRequest request) throws Refusal;

  /** Null if it is absent. */
  static @Nullable String onlyHeader(HttpServletRequest request, String name) throws Refusal {
    List<String> values = Collections.list(request.getHeaders(name));
    if (values.size() > 1) {
      throw new Refusal(401, "it has " + name + " more than once");
    }
    return values.isEmpty() ? null : values.get(0);
  }

  /** The message is for the client, and quotes nothing of the request. */
  final class Refusal extends Exception {
    private static final long serialVersionUID = 1L;

    final int status;

    Refusal(int status, String message) {
      super(message, null, false, false);
      this.status = status;
    }
  }
}
