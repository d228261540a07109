package dev.gatehouse.config;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.gatehouse.policy.facts.People;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.path.LetterCase;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The people listed under {@code users}. */
public final class Users implements People {

  private final ImmutableMap<String, User> byFoldedLogin;

  /** Takes users whose logins differ in more than letter case. */
  public Users(List<User> users) {
    this.byFoldedLogin = Maps.uniqueIndex(users, user -> LetterCase.fold(user.person().login()));
  }

  /** Finds a user, disabled or not, by a login typed in any letter case. */
  public @Nullable User find(String login) {
    return byFoldedLogin.get(LetterCase.fold(login));
  }

  /** These people and, under all other logins, {@code others}. */
  public People over(People others) {
    return new People() {
      @Override
      public @Nullable Person findActive(String login) {
        return (find(login) == null ? others : Users.this).findActive(login);
      }

      @Override
      public @Nullable String stampOf(String login) {
        return (find(login) == null ? others : Users.this).stampOf(login);
      }
    };
  }

  @Override
  public @Nullable String stampOf(String login) {
    User user = find(login);
    return user == null ? null : user.stamp();
  }

  public List<User> all() {
    return byFoldedLogin.values().asList();
  }

  @Override
  public @Nullable Person findActive(String login) {
    User user = find(login);
    return user == null || user.disabled() || !user.person().login().equals(login)
        ? null
        : user.person();
  }
}
