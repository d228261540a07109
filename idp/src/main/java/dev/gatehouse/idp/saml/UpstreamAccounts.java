package dev.gatehouse.idp.saml;

import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.gatehouse.config.provider.NameFormat;
import dev.gatehouse.config.provider.SamlUpstream;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.outside.OutsideAccount;
import dev.gatehouse.idp.saml.wire.Assertion;
import dev.gatehouse.idp.saml.wire.NameId;
import dev.gatehouse.idp.saml.wire.SamlRefusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;

/** Reads a person out of an assertion. */
final class UpstreamAccounts {
  private static final String CLAIMS = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/";

  /** Where a field is looked for unless the file names its attribute. */
  private static final ImmutableListMultimap<String, String> USUAL =
      ImmutableListMultimap.<String, String>builder()
          .putAll(
              "email",
              CLAIMS + "emailaddress",
              "urn:oid:0.9.2342.19200300.100.1.3",
              "mail",
              "email")
          .putAll("first-name", CLAIMS + "givenname", "urn:oid:2.5.4.42", "givenName", "firstName")
          .putAll("last-name", CLAIMS + "surname", "urn:oid:2.5.4.4", "sn", "surname", "lastName")
          .putAll(
              "name",
              "http://schemas.microsoft.com/identity/claims/displayname",
              "urn:oid:2.16.840.1.113730.3.1.241",
              "displayName")
          .build();

  private static final ImmutableSet<String> FIELDS =
      ImmutableSet.of("id", "login", "email", "first-name", "last-name", "name", "groups");
  private static final int MOST_VALUES = 1_000;

  private final SamlUpstream settings;
  private final Assertion assertion;

  private UpstreamAccounts(SamlUpstream settings, Assertion assertion) {
    this.settings = settings;
    this.assertion = assertion;
  }

  /**
   * The provider's entity ID is part of the subject, so that other metadata under the same name
   * takes over nobody.
   */
  static OutsideAccount of(SamlUpstream settings, String entityId, Assertion assertion) {
    return new UpstreamAccounts(settings, assertion).account(entityId);
  }

  private OutsideAccount account(String entityId) {
    NameId name = assertion.nameId();
    boolean hasId = settings.attributes().containsKey("id");
    SamlRefusal.unless(
        hasId || !name.format().equals(NameFormat.TRANSIENT.uri()),
        "its NameID is transient, and so tells nobody apart; have the provider send a persistent one, or set attributes.id");
    String id = hasId ? required("id") : name.value();
    String email =
        first("email").orElse(name.format().equals(NameFormat.EMAIL.uri()) ? name.value() : "");
    Map<String, Object> claims =
        new HashMap<>(
            Map.of(
                "email",
                email,
                "email_verified",
                true,
                "groups",
                groups(),
                "login",
                settings.attributes().containsKey("login")
                    ? required("login")
                    : email.isEmpty() ? id : email));
    Map.of("given_name", "first-name", "family_name", "last-name", "name", "name")
        .forEach((claim, field) -> claims.put(claim, first(field).orElse("")));
    return new OutsideAccount(
        Json.write(List.of(entityId, id)),
        claims,
        Maps.toMap(Sets.difference(settings.attributes().keySet(), FIELDS), this::values));
  }

  private List<String> groups() {
    if (!settings.attributes().containsKey("groups")) {
      return List.of();
    }
    // Without them, a deny could miss.
    SamlRefusal.unless(
        !assertion.attributes().containsKey("http://schemas.microsoft.com/claims/groups.link"),
        "Entra ID left out the groups, as there are too many; have it send only those assigned to the application");
    return settings.groupNames().isEmpty()
        ? values("groups")
        : values("groups").stream()
            .map(settings.groupNames()::get)
            .filter(Objects::nonNull)
            .toList();
  }

  private List<String> values(String field) {
    String named = settings.attributes().get(field);
    List<String> values =
        (named == null ? USUAL.get(field) : List.of(named))
            .stream()
                .map(assertion.attributes()::get)
                .filter(some -> !some.isEmpty())
                .findFirst()
                .orElse(List.of());
    SamlRefusal.unless(
        values.size() <= MOST_VALUES && values.stream().allMatch(OutsideAccount::isPlain),
        "the attribute for "
            + field
            + " has more than "
            + MOST_VALUES
            + " values, or one that is not a line of at most 256 characters");
    return List.copyOf(values);
  }

  private Optional<String> first(String field) {
    return values(field).stream().findFirst();
  }

  private String required(String field) {
    SamlRefusal.unless(
        values(field).size() == 1,
        "attributes."
            + field
            + " names "
            + settings.attributes().get(field)
            + ", which must have one value; the assertion has these attributes: "
            + new TreeSet<>(assertion.attributes().keySet()));
    return values(field).get(0);
  }
}
