package dev.gatehouse.idp.password;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import java.time.Duration;
import java.util.List;

/**
 * The browsers and networks from which a person has given the right password. Each has wrong
 * passwords counted by itself, so that guessing from elsewhere does not lock the person out.
 */
final class UsualBrowsersAndNetworks {
  private static final String COOKIE = "_browser";
  private static final Duration LIFE = Duration.ofDays(90);
  private static final int MOST_PER_PERSON = 20;

  /** {@code digest} is empty for all places that are not usual. */
  record Place(String digest, boolean isBrowser) {}

  private final IdpContext context;
  private final Store store;

  UsualBrowsersAndNetworks(IdpContext context) {
    this.context = context;
    this.store = context.store();
  }

  /** The browser goes first, as others can share the network. */
  Place of(PageExchange exchange, String subject) {
    List<String> known =
        store.texts(
            "SELECT place FROM usual_places WHERE subject = ? AND used > ?",
            subject,
            context.now().minus(LIFE).toEpochMilli());
    String browser = digest("browser", exchange.cookie(COOKIE));
    String network = digest("network", exchange.network());
    return known.contains(browser)
        ? new Place(browser, true)
        : new Place(known.contains(network) ? network : "", false);
  }

  void addNetwork(PageExchange exchange, String subject) {
    add(subject, digest("network", exchange.network()));
  }

  /** Its cookie opens nothing, and serves all who sign in there. */
  void addBrowser(PageExchange exchange, String subject) {
    String mark =
        Secrets.isToken(exchange.cookie(COOKIE)) ? exchange.cookie(COOKIE) : Secrets.token();
    add(subject, digest("browser", mark));
    exchange.setCookie(COOKIE, mark, LIFE);
  }

  private void add(String subject, String place) {
    // Most sign-ins come from a place that was noted today, and need no write.
    if (store.number(
            "SELECT COUNT(*) FROM usual_places WHERE subject = ? AND place = ? AND used > ?",
            subject,
            place,
            context.now().minus(Duration.ofDays(1)).toEpochMilli())
        > 0) {
      return;
    }
    store.atomically(
        () -> {
          store
              .sql(
                  "INSERT INTO usual_places VALUES (?, ?, ?) ON CONFLICT (subject, place) DO UPDATE SET used = excluded.used",
                  subject,
                  place,
                  context.millis())
              .update();
          store
              .sql(
                  "DELETE FROM usual_places WHERE subject = ? AND place NOT IN (SELECT place FROM usual_places WHERE subject = ? ORDER BY used DESC LIMIT ?)",
                  subject,
                  subject,
                  MOST_PER_PERSON)
              .update();
        });
  }

  private String digest(String kind, String value) {
    return store.cipher().digest(kind + " " + value);
  }
}
