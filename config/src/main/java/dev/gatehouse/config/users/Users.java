package dev.gatehouse.config.users;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.People;
import dev.gatehouse.policy.facts.Person;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** People, by login and by subject: those listed under {@code users}, or those in the store. */
public final class Users implements People {
  private final ImmutableMap<String, User> byLogin;

  /** Only those whose subject is not their login. */
  private final ImmutableMap<String, User> bySubject;

  private final ImmutableMap<String, String> writtenIds;

  /** Takes users whose logins are not the {@link Logins#same}. */
  public Users(List<User> users) {
    this(users, Map.of());
  }

  /** {@code writtenIds} has the {@code id} that the file gives, by login. */
  public Users(List<User> users, Map<String, String> writtenIds) {
    this.byLogin = Maps.uniqueIndex(users, user -> Logins.key(user.login()));
    this.bySubject =
        users.stream()
            .filter(user -> !user.subject().equals(user.login()))
            .collect(
                ImmutableMap.toImmutableMap(User::subject, user -> user, (first, other) -> first));
    this.writtenIds = ImmutableMap.copyOf(writtenIds);
  }

  /** Finds a user, disabled or not, by a login typed in any letter case. */
  public @Nullable User find(String login) {
    return byLogin.get(Logins.key(login));
  }

  /** Finds a user, disabled or not. */
  public @Nullable User withSubject(String subject) {
    User user = find(subject);
    return user != null && user.subject().equals(subject) ? user : bySubject.get(subject);
  }

  /** The {@code id} that the file gives them, or empty. */
  public String writtenId(User user) {
    return writtenIds.getOrDefault(user.login(), "");
  }

  public List<User> all() {
    return byLogin.values().asList();
  }

  @Override
  public @Nullable String stampOf(String subject) {
    User user = withSubject(subject);
    return user == null ? null : user.stamp();
  }

  @Override
  public @Nullable Person findActive(String subject) {
    User user = withSubject(subject);
    return user == null || user.disabled() ? null : user.person();
  }
}
