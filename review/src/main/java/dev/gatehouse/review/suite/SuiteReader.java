package dev.gatehouse.review.suite;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.yaml.Document;
import dev.gatehouse.config.yaml.LoadedFiles;
import dev.gatehouse.config.yaml.References;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.review.BadQueryException;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.ResolvedUrl;
import dev.gatehouse.review.explain.DescribedRequest;
import dev.gatehouse.review.explain.Requester;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Reads a file of policy tests, and checks it against the policy that it is for. */
public final class SuiteReader {
  private static final ImmutableSet<String> WORDS =
      ImmutableSet.of(Suite.ANONYMOUS, "anyone", "signed-in");

  /** The codes that a case can expect, and whether each lets a request through. */
  private static final ImmutableMap<String, Boolean> REASONS =
      ImmutableMap.<String, Boolean>builder()
          .putAll(
              Stream.of(Reason.values())
                  .map(reason -> Map.entry(reason.code(), reason.verdict() == Verdict.ALLOW))
                  .toList())
          .put("bad_request", false)
          .put("own_path", false)
          .put("unknown_host", false)
          .buildOrThrow();

  private final Policy policy;
  private final Instant now;
  private final Map<String, Requester> people =
      new LinkedHashMap<>(Map.of(Suite.ANONYMOUS, Requester.ANONYMOUS));

  private SuiteReader(Policy policy, Instant now) {
    this.policy = policy;
    this.now = now;
  }

  public static Suite read(Path file, Policy policy, Map<String, String> environment, Instant now)
      throws InvalidConfigurationException {
    LoadedFiles sources = new LoadedFiles();
    Document document =
        new Document(
            file.toString(),
            SettingsLoader.text(file, sources),
            new References(file.toAbsolutePath().resolveSibling("."), environment, sources));
    Section root = document.root();
    SuiteReader reader = new SuiteReader(policy, now);
    reader.people(root.get("people"));
    List<Suite.Case> cases =
        root
            .require("cases", "[{request: \"GET https://shop.example.com/\", allow: [alice]}]")
            .someItems()
            .stream()
            .flatMap(item -> reader.cases(item.section("case")).stream())
            .toList();
    document.finish();
    return new Suite(file.toString(), reader.people, cases);
  }

  private void people(Value value) {
    if (!value.isPresent()) {
      policy.people().all().stream()
          .filter(user -> !WORDS.contains(user.login()))
          .forEach(user -> people.put(user.login(), Requester.named(user.login())));
    } else if (value.isMapping()) {
      value
          .entries()
          .forEach(
              (name, entry) ->
                  add(
                      name,
                      person(name, entry.section("person " + ErrorPhrases.quote(name))),
                      entry));
    } else {
      value
          .items()
          .forEach(
              item ->
                  item.name()
                      .filter(name -> !name.equals(Suite.ANONYMOUS))
                      .ifPresent(name -> add(name, Requester.named(name), item)));
    }
  }

  private void add(String name, Requester requester, Value place) {
    try {
      if (WORDS.contains(name)) {
        throw new BadQueryException(
            ErrorPhrases.quote(name)
                + " has a meaning of its own here; use another name, and set \"login\"");
      }
      requester.in(policy);
    } catch (BadQueryException e) {
      place.keyError(String.valueOf(e.getMessage()));
    }
    people.put(name, requester);
  }

  private static Requester person(String name, Section person) {
    return new Requester(
        person.get("login").name().orElse(name),
        texts(person.get("groups")),
        values(person.get("attributes")),
        values(person.get("claims")),
        person.get("mfa").bool(false),
        person.get("client").name().orElse(null),
        Set.copyOf(texts(person.get("scopes"))));
  }

  private static Map<String, Object> values(Value mapping) {
    return ImmutableMap.copyOf(
        Maps.<String, Value, Object>transformValues(
            mapping.entries(), value -> value.isList() ? texts(value) : value.text().orElse("")));
  }

  private static List<String> texts(Value list) {
    return list.items().stream().flatMap(item -> item.text().stream()).toList();
  }

  private List<Suite.Case> cases(Section section) {
    Set<String> allowed = allowed(section.get("allow"), section);
    Map<String, String> reasons = reasons(section, allowed);
    Map<String, String> headers =
        ImmutableMap.copyOf(
            Maps.transformValues(
                section.get("headers").entries(), value -> value.text().orElse("")));
    InetAddress address =
        section.get("ip").parse(DescribedRequest::address).orElse(DescribedRequest.SOMEWHERE);
    Instant time = section.get("at").parse(DescribedRequest::time).orElse(now);
    return section.require("request", "GET https://shop.example.com/customers").someItems().stream()
        .flatMap(
            item ->
                item
                    .parse(text -> request(text, reasons))
                    .map(
                        parts ->
                            new Suite.Case(
                                item.line(),
                                new DescribedRequest(
                                    parts.getKey(), parts.getValue(), headers, address, time),
                                allowed,
                                reasons))
                    .stream())
        .toList();
  }

  private Map.Entry<String, String> request(String text, Map<String, String> reasons)
      throws InvalidRuleException {
    List<String> parts =
        Splitter.on(CharMatcher.whitespace()).omitEmptyStrings().limit(2).splitToList(text);
    if (parts.size() != 2) {
      throw new InvalidRuleException(
          "write a method and a URL, like GET https://shop.example.com/customers");
    }
    try {
      ResolvedUrl.Refusal refusal = ResolvedUrl.of(policy.settings(), parts.get(1)).refusal();
      // Everyone would be refused, so a slip in the URL would pass for a good test.
      if (refusal != null && !reasons.containsValue(refusal.reason())) {
        throw new InvalidRuleException(
            refusal.detail()
                + " If that is meant, add reasons: {anyone: "
                + refusal.reason()
                + "}");
      }
      return Map.entry(ResolvedUrl.method(parts.get(0)), parts.get(1));
    } catch (BadQueryException e) {
      throw new InvalidRuleException(String.valueOf(e.getMessage()));
    }
  }

  private Set<String> allowed(Value list, Section section) {
    Set<String> names = new HashSet<>();
    list.items()
        .forEach(item -> item.name().ifPresent(name -> names.addAll(meant(name, item, section))));
    return names;
  }

  private Set<String> meant(String name, Value place, Section section) {
    if (name.equals("anyone")) {
      return people.keySet();
    }
    if (name.equals("signed-in")) {
      return Maps.filterValues(people, this::canSignIn).keySet();
    }
    if (!people.containsKey(name)) {
      place.unknown("person", name, section.label(), people.keySet());
    }
    return Set.of(name);
  }

  private boolean canSignIn(Requester requester) {
    User known = policy.people().find(requester.login());
    return !requester.login().isEmpty() && (known == null || !known.disabled());
  }

  private Map<String, String> reasons(Section section, Set<String> allowed) {
    Map<String, String> reasons = new HashMap<>();
    section
        .get("reasons")
        .entries()
        .forEach(
            (name, value) ->
                value
                    .choice(Maps.asMap(REASONS.keySet(), code -> code))
                    .ifPresent(
                        code -> {
                          for (String person : meant(name, value, section)) {
                            if (Boolean.TRUE.equals(REASONS.get(code))
                                != allowed.contains(person)) {
                              value.error(
                                  code
                                      + " contradicts \"allow\" for "
                                      + person
                                      + "; change one of them");
                            }
                            reasons.put(person, code);
                          }
                        }));
    return reasons;
  }
}
