package dev.gatehouse.directory.people;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.nimbusds.jose.util.X509CertUtils;
import dev.gatehouse.config.PasswordHash;
import dev.gatehouse.config.User;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.path.LetterCase;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.jdbc.core.RowCallbackHandler;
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
          "revision");

  static final String SELECT = "SELECT " + String.join(", ", COLUMNS) + " FROM people ";

  /** A person's origin never changes. */
  static final String WRITE =
      "INSERT INTO people (login_key, origin, "
          + String.join(", ", COLUMNS)
          + ") VALUES (?, ?"
          + ", ?".repeat(COLUMNS.size())
          + ") ON CONFLICT (login_key) DO UPDATE SET "
          + COLUMNS.stream()
              .map(column -> column + " = excluded." + column)
              .collect(Collectors.joining(", "));

  private static final TypeReference<Map<String, Object>> ATTRIBUTES = new TypeReference<>() {};

  private PersonRows() {}

  static List<Object> values(Kept kept, String origin, long revision) {
    User user = kept.own();
    Person person = user.person();
    return List.of(
        LetterCase.fold(person.login()),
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
        revision);
  }

  static void read(JdbcClient.StatementSpec query, Consumer<Kept> each) {
    Sharing shared = new Sharing();
    query.query(
        (RowCallbackHandler)
            row -> each.accept(new Kept(user(row, shared), placement(row.getString(12), shared))));
  }

  private static User user(ResultSet row, Sharing shared) throws SQLException {
    String hash = row.getString(9);
    return new User(
        new Person(
            row.getString(1),
            row.getString(2),
            row.getString(5),
            shared.each(List.of(Json.read(row.getString(6), String[].class))),
            shared.each(JsonMapper.shared().readValue(row.getString(7), ATTRIBUTES)),
            Map.of()),
        shared.of(row.getString(3)),
        shared.of(row.getString(4)),
        hash.isEmpty() ? null : new PasswordHash(hash),
        Stream.of(Json.read(row.getString(8), byte[][].class))
            .map(der -> requireNonNull(X509CertUtils.parse(der)))
            .collect(ImmutableList.toImmutableList()),
        row.getBoolean(10),
        row.getString(11));
  }

  private static Placement placement(String json, Sharing shared) {
    if (json.isEmpty()) {
      return Placement.NONE;
    }
    Placement read = Json.read(json, Placement.class);
    return new Placement(
        shared.each(read.groups()),
        shared.each(read.positions()),
        read.employed(),
        read.left(),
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
