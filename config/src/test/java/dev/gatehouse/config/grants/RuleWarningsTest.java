package dev.gatehouse.config.grants;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Strings;
import dev.gatehouse.config.ConfigurationFiles;
import dev.gatehouse.config.problems.Problem;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleWarningsTest {
  @TempDir Path directory;

  private List<String> warnings(String subcomponents, String rest) throws Exception {
    return new ConfigurationFiles(directory)
            .load(
                "applications: [{name: a, url: \"https://a.test\", upstream: \"http://a\", subcomponents: ["
                    + subcomponents
                    + "]}]\n"
                    + rest
                    + (rest.contains("issuer") ? "" : "\nidp: {issuer: \"https://id.test/oauth\"}"))
            .warnings()
            .stream()
            .map(Problem::message)
            .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {name: a, allow: {when: "1 > 2"}} | | its condition is never true
          {name: a, allow: {roles: [r]}} | roles: {r: {}} | nobody can have its roles
          {name: a, allow: signed-in, deny: {roles: [r]}} | roles: {r: {}} | this deny can never hold
          {name: a, allow: {groups: [g], methods: HEAD}, deny: {groups: [g, h], methods: GET}} | | refuses everyone that it fits
          {name: a, prefix: "/{x}", deny: anyone}, {name: b, prefix: /b/c, allow: signed-in} | | a deny of subcomponent "a"
          {name: a, allow: signed-in, visibility: {type: t, records: ""}} | visibility: [{name: v, type: t, for: anyone, mask: {bank.iban: x, /a.b: x}}] | write "/bank/iban"
          {name: a, allow: signed-in} | roles: {r: {groups: [g]}} | no rule uses the role "r"
          {name: a, prefix: /admin, allow: signed-in}, {name: b, exact: /admin/x, allow: anyone} | | opens a part of subcomponent "a"
          {name: a, allow: signed-in} | sign-in: {issuer: "https://accounts.google.com", client-id: x} | anyone can make an account
          {name: a, allow: signed-in} | idp: {issuer: "https://id.test/oauth", upstreams: [{name: g, provision: true, oidc: {issuer: "https://gitlab.com", client-id: x}}]} | anyone can make an account
          """)
  void whatIsProbablyNotMeantGetsOneWarning(String subcomponents, String rest, String warning)
      throws Exception {
    String more = Strings.nullToEmpty(rest);
    assertThat(warnings(subcomponents, more + (more.startsWith("sign-in") ? "" : "\nusers: []")))
        .singleElement()
        .asString()
        .contains(warning);
  }

  @Test
  void soundRulesGetNone() throws Exception {
    assertThat(
            warnings(
                """
                {name: all, allow: {roles: [staff]}, deny: {groups: [g], methods: POST}}, {name: assets, prefix: /assets, allow: anyone},
                {name: x, prefix: /x, allow: [{groups: [g]}, {when: "'auditor' in user.roles"}]}\
                """,
                """
                sign-in: {issuer: "https://accounts.google.com", client-id: x}
                roles: {staff: {}, boss: {groups: [g], includes: staff}, auditor: {groups: [h]}}
                """))
        .isEmpty();
  }

  @Test
  void aMaskThatJustMissesAPersonsFieldGetsOne() throws Exception {
    assertThat(
            warnings(
                "{name: a, allow: signed-in}",
                """
        directory: {sources: [{name: hr, csv: {users: people.csv}, key: ID, map: {salary: Salary}}]}
        visibility: [{name: v, type: person, for: anyone, mask: {Salary: x, salary: x, title: x, clearance: x}}]
        """))
        .singleElement()
        .asString()
        .endsWith("did you mean \"salary\"?");
  }
}
