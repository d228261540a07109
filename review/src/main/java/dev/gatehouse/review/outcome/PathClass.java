package dev.gatehouse.review.outcome;

import com.google.common.collect.Sets;
import com.google.common.net.InetAddresses;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.facts.Network;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.path.Target;
import dev.gatehouse.policy.role.Role;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A region's paths in which certain patterns are found and no others: all that a decision needs to
 * know of a path.
 */
public final class PathClass {
  /** Stands for each method that no rule names. */
  public static final String OTHER_METHOD = "*";

  private static final int MOST_COMBINED_SCOPES = 4;

  /**
   * The rules that one policy has here. {@code patterns} is null where the path is a real one, on
   * which they are tried.
   */
  public record RuleSet(
      ApplicationVersion version,
      List<ApplicationVersion.Part> parts,
      @Nullable List<Subcomponent> patterns,
      List<Role> roles) {

    public static RuleSet of(
        ApplicationVersion version,
        List<Subcomponent> matching,
        @Nullable List<Subcomponent> patterns) {
      List<ApplicationVersion.Part> parts = matching.stream().map(version::part).toList();
      return new RuleSet(
          version,
          parts,
          patterns,
          parts.stream().flatMap(part -> part.roles().stream()).distinct().toList());
    }
  }

  private final List<RuleSet> ruleSets;
  private final Map<String, String> labels = new HashMap<>();
  private final Target target;
  private final List<Grant> grants;

  public PathClass(RuleSet before, RuleSet after, Target target) {
    this.ruleSets = List.of(before, after);
    this.target = target;
    this.grants = parts().flatMap(part -> part.subcomponent().grants().stream()).toList();
  }

  public List<RuleSet> ruleSets() {
    return ruleSets;
  }

  public Target target() {
    return target;
  }

  public Stream<ApplicationVersion.Part> parts() {
    return ruleSets.stream().flatMap(ruleSet -> ruleSet.parts().stream());
  }

  /** Equal for two rule sets that decide alike about the same person. */
  public Object definition(RuleSet ruleSet) {
    List<Subcomponent> matching =
        ruleSet.parts().stream().map(ApplicationVersion.Part::subcomponent).toList();
    return List.of(
        ruleSet.parts().stream().map(ApplicationVersion.Part::definition).toList(),
        matching.isEmpty() ? ruleSet.version().rules().unmatched() : "",
        ruleSet.version().isPublicFile(matching, target.path().plain().extension()));
  }

  /** The method whose result here is also that of {@code method}. */
  public String standIn(String method) {
    boolean publicFiles =
        ruleSets.stream()
            .anyMatch(
                ruleSet ->
                    ruleSet
                        .version()
                        .rules()
                        .publicExtensions()
                        .contains(target.path().plain().extension()));
    if (grants.stream().anyMatch(grant -> grant.methods().contains(method))) {
      return method;
    }
    if (method.equals("HEAD")) {
      return standIn("GET");
    }
    return method.equals("GET") && publicFiles ? method : OTHER_METHOD;
  }

  /** Whether this is a group that fares as a role does, so that the role can stand for it. */
  boolean onlyGivesOneRole(Subject.Name name) {
    if (name.kind() != Subject.Kind.GROUP
        || grants.stream().anyMatch(grant -> grant.who().groups().contains(name.text()))
        || parts().anyMatch(part -> !part.subcomponent().pointChecks().isEmpty())) {
      return false;
    }
    List<Role> given = ruleSets.get(0).version().rolesOfGroup(name.text());
    return given.size() == 1
        && given.get(0).when() == null
        && given.equals(ruleSets.get(1).version().rolesOfGroup(name.text()));
  }

  /** Says which policy has a grant's condition, if both have grants here and only one has it. */
  String label(Condition condition) {
    return labels.computeIfAbsent(
        condition.source(),
        source -> {
          List<Boolean> has =
              ruleSets.stream()
                  .map(
                      ruleSet ->
                          ruleSet.parts().stream()
                              .flatMap(part -> part.subcomponent().conditions().stream())
                              .anyMatch(one -> one.source().equals(source)))
                  .toList();
          boolean compared = ruleSets.stream().noneMatch(ruleSet -> ruleSet.parts().isEmpty());
          return (!compared || has.get(0).equals(has.get(1))
                  ? "the"
                  : has.get(0) ? "the old" : "the new")
              + " condition "
              + source;
        });
  }

  Set<String> networks() {
    return grants.stream()
        .flatMap(grant -> grant.networks().stream())
        .map(Network::toString)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** One address from each range that the rules here can tell apart. */
  List<InetAddress> addresses() {
    List<Network> networks = grants.stream().flatMap(grant -> grant.networks().stream()).toList();
    Map<List<Boolean>, InetAddress> distinct = new LinkedHashMap<>();
    Stream.concat(
            Stream.of("0.0.0.0", "::").map(InetAddresses::forString),
            networks.stream().flatMap(network -> network.edges().stream()))
        .forEach(
            address ->
                distinct.putIfAbsent(
                    networks.stream().map(network -> network.contains(address)).toList(), address));
    return List.copyOf(distinct.values());
  }

  /** A browser's, and each kind of access token that the rules here can tell apart. */
  List<Proof> proofs() {
    Set<String> clients =
        grants.stream()
            .flatMap(grant -> grant.who().clients().stream())
            .collect(Collectors.toCollection(TreeSet::new));
    Set<String> scopes =
        grants.stream()
            .flatMap(grant -> grant.scopes().stream())
            .collect(Collectors.toCollection(TreeSet::new));
    Set<Set<String>> held =
        new LinkedHashSet<>(
            scopes.size() <= MOST_COMBINED_SCOPES
                ? Sets.powerSet(scopes)
                : Set.of(Set.of(), scopes));
    grants.forEach(grant -> held.add(grant.scopes()));
    List<Proof> proofs = new ArrayList<>();
    for (Set<String> some : held) {
      proofs.add(new Proof(false, null, some));
      clients.forEach(client -> proofs.add(new Proof(false, client, some)));
    }
    return proofs;
  }
}
