package dev.gatehouse.directory.people;

import dev.gatehouse.directory.store.Store;
import dev.gatehouse.policy.facts.Logins;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Keeps an id from being given twice. A login's first holder has it as their id, which is what
 * applications have always known them by; each later one gets a UUID.
 */
public record UsedIds(Store store) {

  /** The id for someone new. {@code isUsed} takes a {@link Logins#key}. */
  public static String next(String login, Predicate<String> isUsed) {
    return isUsed.test(Logins.key(login)) ? UUID.randomUUID().toString() : login;
  }

  boolean has(String key) {
    return store.number("SELECT COUNT(*) FROM used_ids WHERE id_key = ?", key) > 0;
  }

  public Set<String> all() {
    return new HashSet<>(store.texts("SELECT id_key FROM used_ids"));
  }

  void add(Stream<String> ids) {
    store.batch(
        "INSERT INTO used_ids VALUES (?) ON CONFLICT DO NOTHING",
        ids.map(id -> List.of(Logins.key(id))));
  }
}
