package dev.gatehouse.gateway.reply.console;

import dev.gatehouse.gateway.reply.visibility.PeopleList;
import java.util.List;
import java.util.Map;

/** The console, which the gateway knows only as this. It is asked on a thread that may block. */
public interface ConsolePages {

  /**
   * A request that {@code console.allow} has let through. A POST has passed the check of its form's
   * token.
   *
   * @param page the path's segments below the console's
   * @param parameters from the query or, for a POST, the form
   */
  record PageRequest(
      boolean isPost,
      List<String> page,
      Map<String, String> parameters,
      String login,
      String formToken,
      PeopleList people,
      Audited audit) {}

  /** Writes an audit line for what the admin has done to someone. */
  interface Audited {
    void did(String reason, String to);
  }

  /** A reply. */
  record Page(int status, Map<String, String> headers, String html) {}

  Page answer(PageRequest request);
}
