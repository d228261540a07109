package dev.gatehouse.directory.people;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.nimbusds.jose.util.X509CertUtils;
import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.Person;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/** Reads and writes rows of {@code people}. */
final class PersonRows {
  private static final ImmutableList<String> COLUMNS =
      ImmutableList.of(
          "login",
          "name",
          "first_name",
          "last_name",
          "email",
          "group_names",
          "attributes",
          "certificates",
          "password_hash",
          "disabled",
          "epoch",
          "placement",
          "revision",
          "login_since",
          "login_key");

  static final String SELECT = "SELECT * FROM people ";

  /** A person's id and origin never change. */
  static final String WRITE =
      "INSERT INTO people (id, origin, "
          + String.join(", ", COLUMNS)
          + ") VALUES (?, ?"
          + ", ?".repeat(COLUMNS.size())
          + ") ON CONFLICT (id) DO UPDATE SET "
          + COLUMNS.stream()
              .map(column -> column + " = excluded." + column)
              .collect(Collectors.joining(", "));

  private static final int COLUMNS_BEFORE_IDS = 15;
  private static final TypeReference<Map<String, Object>> ATTRIBUTES = new TypeReference<>() {};

  private PersonRows() {}

  static List<Object> values(StoredPerson kept, String origin, long revision) {
    User user = kept.own();
    Person person = user.person();
    return List.of(
        user.subject(),
        origin,
        person.login(),
        person.name(),
        user.firstName(),
        user.lastName(),
        person.email(),
        Json.write(person.groups()),
        Json.write(person.attributes()),
        Json.write(user.certificates().stream().map(PersonRows::encoded).toList()),
        user.password() == null ? "" : user.password().value(),
        user.disabled(),
        user.epoch(),
        kept.placement().equals(Placement.NONE) ? "" : Json.write(kept.placement()),
        revision,
        user.loginSince(),
        Logins.key(person.login()));
  }

  static void read(JdbcClient.StatementSpec query, Consumer<StoredPerson> each) {
    ValueInterner shared = new ValueInterner();
    query.query(
        rows -> {
          // A command that only looks does not migrate the store.
          boolean hasIds = rows.getMetaData().getColumnCount() > COLUMNS_BEFORE_IDS;
          while (rows.next()) {
            User user = user(rows, shared);
            String id = hasIds ? rows.getString("id") : user.login();
            each.accept(
                new StoredPerson(
                    user.withIds(id, id)
                        .withLogin(user.login(), hasIds ? rows.getLong("login_since") : 0),
                    placement(rows.getString("placement"), shared)));
          }
          return hasIds;
        });
  }

  private static User user(ResultSet row, ValueInterner shared) throws SQLException {
    String hash = row.getString("password_hash");
    return new User(
        new Person(
            row.getString("login"),
            row.getString("name"),
            row.getString("email"),
            shared.each(List.of(Json.read(row.getString("group_names"), String[].class))),
            shared.each(JsonMapper.shared().readValue(row.getString("attributes"), ATTRIBUTES)),
            Map.of()),
        shared.of(row.getString("first_name")),
        shared.of(row.getString("last_name")),
        hash.isEmpty() ? null : new PasswordHash(hash),
        Stream.of(Json.read(row.getString("certificates"), byte[][].class))
            .map(der -> requireNonNull(X509CertUtils.parse(der)))
            .collect(ImmutableList.toImmutableList()),
        row.getBoolean("disabled"),
        row.getString("epoch"));
  }

  private static Placement placement(String json, ValueInterner shared) {
    if (json.isEmpty()) {
      return Placement.NONE;
    }
    Placement read = Json.read(json, Placement.class);
    return new Placement(
        shared.each(read.groups()),
        shared.each(read.positions()),
        read.employed(),
        read.left(),
        read.leftAt(),
        shared.of(read.flowed()));
  }

  private static byte[] encoded(X509Certificate certificate) {
    try {
      return certificate.getEncoded();
    } catch (CertificateEncodingException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
