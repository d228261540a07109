package dev.gatehouse.config.load;

import com.google.common.collect.Maps;
import dev.gatehouse.config.PasswordHash;
import dev.gatehouse.config.Users;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.config.yaml.Words;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.path.LetterCase;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads {@code users}. */
final class UsersReader {
  /**
   * Stands in for a bad hash, so that the login is still known while other errors are looked for.
   */
  private static final PasswordHash UNREADABLE = new PasswordHash("");

  private UsersReader() {}

  static Users read(Value list) {
    List<Users.User> users = new ArrayList<>();
    Distinct logins = new Distinct();
    for (Value item : list.items()) {
      Section user = item.section("user");
      Optional<String> login = user.name("login", "alice");
      PasswordHash password =
          user.require("password", "\"<from gatehouse hash-password>\"")
              .parse(PasswordHash::parse)
              .orElse(UNREADABLE);
      Person person =
          new Person(
              login.orElse(""),
              user.get("name").text().orElse(""),
              user.get("email").text().orElse(""),
              user.get("groups").items().stream().flatMap(group -> group.name().stream()).toList(),
              Maps.transformValues(user.get("attributes").entries(), UsersReader::attribute),
              Map.of());
      boolean disabled = user.get("disabled").bool(false);
      if (login.isPresent()
          && logins.add(
              LetterCase.fold(login.get()),
              user.get("login"),
              "the login " + Words.quote(login.get()),
              "logins must differ in more than letter case")) {
        users.add(new Users.User(person, password, disabled));
      }
    }
    return new Users(users);
  }

  private static Object attribute(Value value) {
    return value.isList()
        ? value.items().stream().flatMap(item -> item.text().stream()).toList()
        : value.text().orElse("");
  }
}
