package dev.gatehouse.directory.people;

import static java.util.Objects.requireNonNull;

import com.nimbusds.jose.util.X509CertUtils;
import dev.gatehouse.config.PasswordHash;
import dev.gatehouse.config.User;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.policy.facts.Person;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;

/** One row of {@code people}. */
record PersonRow(
    String login,
    String name,
    String firstName,
    String lastName,
    String email,
    String groupNames,
    String attributes,
    String certificates,
    String passwordHash,
    boolean disabled,
    String origin,
    String epoch) {

  static PersonRow of(User user, String origin, String epoch) {
    Person person = user.person();
    return new PersonRow(
        person.login(),
        person.name(),
        user.firstName(),
        user.lastName(),
        person.email(),
        Json.write(person.groups()),
        Json.write(person.attributes()),
        Json.write(user.certificates().stream().map(PersonRow::encoded).toList()),
        user.password() == null ? "" : user.password().value(),
        user.disabled(),
        origin,
        epoch);
  }

  User user() {
    Map<String, Object> values =
        JsonMapper.shared().readValue(attributes, new tools.jackson.core.type.TypeReference<>() {});
    return new User(
        new Person(
            login, name, email, List.of(Json.read(groupNames, String[].class)), values, Map.of()),
        firstName,
        lastName,
        passwordHash.isEmpty() ? null : new PasswordHash(passwordHash),
        Stream.of(Json.read(certificates, byte[][].class))
            .map(der -> requireNonNull(X509CertUtils.parse(der)))
            .toList(),
        disabled,
        epoch);
  }

  private static byte[] encoded(X509Certificate certificate) {
    try {
      return certificate.getEncoded();
    } catch (CertificateEncodingException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
