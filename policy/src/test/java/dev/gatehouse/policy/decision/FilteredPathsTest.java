package dev.gatehouse.policy.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.Policies;
import dev.gatehouse.policy.path.RequestPath;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilteredPathsTest {
  private static Subcomponent filtered(String matcher, String type, String records, boolean guard)
      throws InvalidRuleException {
    Subcomponent plain = Policies.sub(matcher, Grant.SIGNED_IN);
    return new Subcomponent(
        plain.name(),
        plain.matcher(),
        plain.allow(),
        List.of(),
        false,
        List.of(),
        new RecordLocation(type, List.of(records), 1, guard));
  }

  @ParameterizedTest
  @CsvSource({
    "/staff.json, employee list",
    "/STAFF.XML/, employee list",
    "/staff%2Ejson;a=1, employee list",
    "/staff., employee list",
    "/staff.v2.json, employee list",
    "/v1.staff.json, employee old",
    "/staff/7.json, employee one guarded",
    "/staff/search.json, employee hits guarded",
    "/staff/sites.json, employee one guarded + site list",
    "/export.json, employee export",
    "/teams.json, team list",
    "/sites.json, site own",
    "/staff.js, ''",
    "/staffing.json, ''",
    "/staff.old/a, ''",
    "/.staff, ''",
    "/, ''"
  })
  void aFormatSuffixIsTheSameResourceUnlessASubcomponentNamesIt(String path, String expected)
      throws Exception {
    Rules rules =
        Policies.rules(
            filtered("/staff", "employee", "list", false),
            filtered("=/staff/{id}", "employee", "one", true),
            filtered("=/staff/search", "employee", "hits", false),
            filtered("=/staff/sites", "site", "list", false),
            filtered("=/v1.staff", "employee", "old", false),
            filtered("~^/export$", "employee", "export", false),
            filtered("/teams", "team", "list", false),
            Policies.sub("=/teams.json", Grant.SIGNED_IN),
            filtered("/sites", "site", "list", false),
            filtered("=/sites.json", "site", "own", false),
            Policies.sub("=/staff.js", Grant.ANYONE));
    assertThat(
            rules.visibility(RequestPath.parse(path, false)).stream()
                .map(
                    at -> at.type() + " " + at.path().get(0) + (at.guardWrites() ? " guarded" : ""))
                .collect(Collectors.joining(" + ")))
        .isEqualTo(expected);
  }
}
