package dev.gatehouse.config.users;

import com.google.common.collect.Maps;
import dev.gatehouse.config.keys.KeyFiles;
import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.keys.Thumbprints;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.UniqueValues;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.Person;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads {@code users}. */
public final class UsersReader {
  private UsersReader() {}

  /** With {@code outsideProviders}, a person can do without a password. */
  public static Users read(Value list, boolean outsideProviders) {
    List<User> users = new ArrayList<>();
    UniqueValues logins = new UniqueValues();
    UniqueValues owners = new UniqueValues();
    UniqueValues ids = new UniqueValues();
    Map<String, Value> idValues = new LinkedHashMap<>();
    Map<String, String> idsByLogin = new HashMap<>();
    for (Value item : list.items()) {
      Section user = item.section("user");
      Optional<String> login = user.name("login", "alice");
      login.ifPresent(unused -> user.get("login").parse(User::checkedLogin));
      List<X509Certificate> certificates = certificates(user.get("certificates"));
      Value hash =
          outsideProviders || user.get("certificates").isPresent()
              ? user.get("password")
              : user.require("password", "\"<from gatehouse hash-password>\"");
      PasswordHash password = hash.parse(PasswordHash::parse).orElse(null);
      String firstName = user.get("first-name").text().orElse("");
      String lastName = user.get("last-name").text().orElse("");
      for (X509Certificate certificate : certificates) {
        owners.add(
            Thumbprints.of(certificate).get(0),
            user.get("certificates"),
            "this certificate",
            "a certificate stands for one person");
      }
      Person person =
          new Person(
              login.orElse(""),
              User.fullName(user.get("name").text().orElse(""), firstName, lastName),
              user.get("email").text().orElse(""),
              user.get("groups").items().stream().flatMap(group -> group.name().stream()).toList(),
              Maps.transformValues(user.get("attributes").entries(), UsersReader::attribute),
              Map.of());
      Optional<String> id = user.get("id").parse(UsersReader::id);
      id.ifPresent(
          text ->
              ids.add(
                  Logins.key(text),
                  user.get("id"),
                  "the id " + ErrorPhrases.quote(text),
                  "an id stands for one person"));
      boolean disabled = user.get("disabled").bool(false);
      if (login.isPresent()
          && logins.add(
              Logins.key(login.get()),
              user.get("login"),
              "the login " + ErrorPhrases.quote(login.get()),
              "logins must differ in more than letter case, or in how an accent is encoded")) {
        Person identified = person.withIds(id.orElse(login.get()), login.get());
        users.add(new User(identified, firstName, lastName, password, certificates, disabled, ""));
        if (id.isPresent()) {
          idsByLogin.put(login.get(), id.get());
          idValues.put(id.get(), user.get("id"));
        }
      }
    }
    Users all = new Users(users, idsByLogin);
    idValues.forEach(
        (id, value) -> {
          User namesake = all.find(id);
          if (namesake != null && all.writtenId(namesake).isEmpty()) {
            value.error(
                "the user "
                    + ErrorPhrases.quote(namesake.login())
                    + " has no id, and so goes by this one; give them an id of their own");
          }
        });
    return all;
  }

  private static String id(String text) throws InvalidRuleException {
    try {
      return User.checkedLogin(text);
    } catch (InvalidRuleException e) {
      throw new InvalidRuleException(
          "an id is one line of 1 to 256 characters that does not start with client:, like e-1041");
    }
  }

  private static Object attribute(Value value) {
    return value.isList()
        ? value.items().stream().flatMap(item -> item.text().stream()).toList()
        : value.text().orElse("");
  }

  /** The first certificate of each file. Any others are the authorities above it. */
  public static List<X509Certificate> certificates(Value files) {
    return files.someItems().stream()
        .flatMap(item -> item.file(KeyFiles::certificates).stream())
        .map(chain -> chain.get(0))
        .toList();
  }
}
