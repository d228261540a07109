package dev.gatehouse.config.grants;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.values.Scopes;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.facts.Network;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the {@code allow} or {@code deny} of one subcomponent. */
public final class GrantsReader {
  private static final ImmutableMap<String, Grant> WORDS =
      ImmutableMap.of("anyone", Grant.ANYONE, "signed-in", Grant.SIGNED_IN);
  private static final ImmutableSet<String> USUAL_METHODS =
      ImmutableSet.of(
          "GET",
          "HEAD",
          "POST",
          "PUT",
          "PATCH",
          "DELETE",
          "OPTIONS",
          "TRACE",
          "QUERY",
          "PROPFIND",
          "PROPPATCH",
          "MKCOL",
          "COPY",
          "MOVE",
          "LOCK",
          "UNLOCK",
          "REPORT",
          "SEARCH",
          "PURGE");

  private final KnownNames names;
  private final Section subcomponent;
  private final Set<String> params;
  private final boolean caseSensitive;
  private final boolean acceptsTokens;

  public GrantsReader(
      KnownNames names,
      Section subcomponent,
      Set<String> params,
      boolean caseSensitive,
      boolean acceptsTokens) {
    this.acceptsTokens = acceptsTokens;
    this.caseSensitive = caseSensitive;
    this.names = names;
    this.subcomponent = subcomponent;
    this.params = params;
  }

  public List<Grant> read(Value value) {
    return names.shared(
        value.someItems().stream()
            .flatMap(
                item ->
                    item.isMapping()
                        ? Stream.of(grant(item))
                        : item.parse(GrantsReader::word).stream())
            .toList());
  }

  private static Grant word(String text) throws InvalidRuleException {
    Grant grant = WORDS.get(text);
    if (grant == null) {
      throw new InvalidRuleException(
          ErrorPhrases.quote(text)
              + " is not a grant; write anyone, signed-in, or one like {roles: [staff]}");
    }
    return grant;
  }

  private Grant grant(Value value) {
    Section grant = value.section("a grant of " + subcomponent.label());
    Value anyone = grant.get("anyone");
    Grant.Who who =
        new Grant.Who(
            anyone.bool(false),
            names.users(grant.get("users")),
            names.groups(grant.get("groups")),
            names.roles(grant.get("roles"), subcomponent),
            names.clients(grant.get("clients")));
    if (!acceptsTokens) {
      Stream.of("clients", "scopes")
          .map(grant::get)
          .filter(Value::isPresent)
          .forEach(
              key ->
                  key.keyError(
                      "only access tokens have clients and scopes; add \"bearer\" to the application, or remove this"));
    }
    if (who.anyone() && !who.namesNobody()) {
      anyone.error(
          "\"anyone\" would make users, groups, roles and clients meaningless; remove it, or make two grants");
    }
    if (who.namesNobody() && !anyone.bool(true)) {
      anyone.error("\"anyone: false\" still fits every signed-in person; remove it, or say who");
    }
    if (value.entries().isEmpty()) {
      value.error("this grant is empty; for every signed-in person, write signed-in");
    }
    return new Grant(
        who,
        grant.get("methods").someItems().stream()
            .flatMap(item -> method(item).stream())
            .collect(Collectors.toUnmodifiableSet()),
        grant.get("networks").each(Network::parse),
        Set.copyOf(grant.get("scopes").each(Scopes::parse)),
        condition(grant, who));
  }

  /** {@code people-only} is short for a condition, so each tool that knows conditions knows it. */
  private @Nullable Condition condition(Section grant, Grant.Who who) {
    Condition when =
        grant
            .get("when")
            .parse(text -> Condition.forGrant(text, params, caseSensitive))
            .orElse(null);
    Value peopleOnly = grant.get("people-only");
    if (!peopleOnly.bool(false)) {
      return when;
    }
    if (who.anyone()) {
      peopleOnly.error("\"anyone\" includes clients and the anonymous; remove one of the two");
    }
    String rest =
        when == null ? "" : " && (" + when.source() + (when.source().contains("//") ? "\n)" : ")");
    return peopleOnly
        .parse(unused -> Condition.forGrant("user.kind == 'person'" + rest, params, caseSensitive))
        .orElse(null);
  }

  private static Optional<String> method(Value item) {
    return item.parse(
        text -> {
          String method = text.toUpperCase(Locale.ROOT);
          if (!method.matches("[A-Z][A-Z_-]*")) {
            throw new InvalidRuleException(
                ErrorPhrases.quote(text)
                    + " is not an HTTP method; write a list like [GET, POST], or leave methods out for all");
          }
          if (!USUAL_METHODS.contains(method)) {
            item.warning(
                ErrorPhrases.quote(text) + " is not a usual HTTP method; check the spelling");
          }
          return method;
        });
  }
}
