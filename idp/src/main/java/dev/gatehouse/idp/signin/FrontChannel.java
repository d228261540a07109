package dev.gatehouse.idp.signin;

import dev.gatehouse.idp.core.PageExchange;
import java.io.IOException;
import java.util.List;

/** The partners that can hear of a sign-out only through the browser. */
public interface FrontChannel {
  /** Those in a session. Ask before it is ended. */
  List<String> partnersOf(String sessionId);

  /** Sends the browser past each of them, and then to {@code url}. */
  void signOut(PageExchange exchange, List<String> partners, String url) throws IOException;
}
