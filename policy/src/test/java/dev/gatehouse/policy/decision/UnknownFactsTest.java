package dev.gatehouse.policy.decision;

import static dev.gatehouse.policy.Policies.decider;
import static dev.gatehouse.policy.Policies.groups;
import static dev.gatehouse.policy.Policies.person;
import static dev.gatehouse.policy.Policies.request;
import static dev.gatehouse.policy.Policies.roles;
import static dev.gatehouse.policy.Policies.rules;
import static dev.gatehouse.policy.Policies.sub;
import static dev.gatehouse.policy.Policies.when;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.ExpressionKind;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.UnknownFacts;
import dev.gatehouse.policy.role.HeldRoles;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.policy.visibility.Visibility;
import dev.gatehouse.policy.visibility.VisibilityFilter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnknownFactsTest {
  private static Person without(String fact) {
    return person("ann", "sales").withUnknown(UnknownFacts.of(Map.of(fact, "it was not sent")));
  }

  private static Reason decide(Person person, Grant allow, Grant... deny) throws Exception {
    return decider(
            new Role("outsider", Set.of(), Set.of("contractors"), null, List.of()),
            new Role(
                "boston", Set.of(), Set.of(), Condition.forPosition("", "Boston", null), List.of()))
        .decide(rules(sub("/", allow, deny)), request("GET", "/"), person)
        .decision()
        .reason();
  }

  @Test
  void unknownGroupsNeverAllowWhereTheyMatterAndStopNothingElse() throws Exception {
    Person ann = without(UnknownFacts.GROUPS);
    assertThat(decide(ann, Grant.SIGNED_IN, groups("contractors"))).isEqualTo(Reason.UNKNOWN_FACT);
    assertThat(decide(ann, Grant.SIGNED_IN, roles("outsider"))).isEqualTo(Reason.UNKNOWN_FACT);
    assertThat(decide(ann, groups("admins"))).isEqualTo(Reason.UNKNOWN_FACT);
    assertThat(decide(ann, Grant.SIGNED_IN, groups("sales"))).isEqualTo(Reason.DENY_RULE);
    assertThat(decide(ann, groups("sales"), roles("boston"))).isEqualTo(Reason.GRANTED);
  }

  @Test
  void aPossibleGroupMattersOnlyWhereItIsNamed() throws Exception {
    Person ann = person("ann").withUnknown(new UnknownFacts(Map.of(), Set.of("contractors")));
    assertThat(decide(ann, Grant.SIGNED_IN, groups("contractors"))).isEqualTo(Reason.UNKNOWN_FACT);
    assertThat(decide(ann, groups("contractors"))).isEqualTo(Reason.UNKNOWN_FACT);
    assertThat(decide(ann, when("!user.groups.exists(g, g.startsWith('con'))")))
        .isEqualTo(Reason.UNKNOWN_FACT);
    assertThat(decide(ann, when("!user.groups.exists(g, g.startsWith('x'))"), groups("interns")))
        .isEqualTo(Reason.GRANTED);
  }

  @Test
  void unknownPositionsLeaveARoleByPositionUncertain() throws Exception {
    assertThat(decide(without(UnknownFacts.POSITIONS), Grant.SIGNED_IN, roles("boston")))
        .isEqualTo(Reason.UNKNOWN_FACT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          user.groups;          'sales' in user.groups;                          GRANTED
          user.groups;          'sales' in user.groups || 'x' in user.groups;    GRANTED
          user.groups;          !('contractors' in user.groups);                 UNKNOWN_FACT
          user.groups;          size(user.groups) == 1;                          UNKNOWN_FACT
          user.groups;          size(user.groups) == 1 || user.login == 'ann';   GRANTED
          user.groups;          !('a' in user.groups || 'b' in user.groups || 'c' in user.groups || 'd' in user.groups || 'e' in user.groups); UNKNOWN_FACT
          user.groups;          user.attributes.level == 'x';                    CONDITION_ERROR
          user.attributes.type; !has(user.attributes.type);                      UNKNOWN_FACT
          user.attributes.type; !('type' in user.attributes);                    UNKNOWN_FACT
          user.attributes.type; user.attributes.department == 'finance';         GRANTED
          user.claims.org.type; !has(user.claims.org);                           UNKNOWN_FACT
          user.claims.org.type; !has(user.claims.team);                          GRANTED
          user.email;           !user.email.endsWith('@agency.test');            UNKNOWN_FACT
          """)
  void aConditionHasAResultOnlyIfNoUnknownFactCouldChangeIt(
      String fact, String condition, Reason expected) throws Exception {
    assertThat(decide(without(fact), when(condition))).isEqualTo(expected);
  }

  @Test
  void conditionsReadTheIdAndTellAClientFromAPerson() throws Exception {
    Grant grant = when("user.id == 'e-1' && user.kind == 'person'");
    Person ann = person("ann").withIds("e-1", "ann");
    assertThat(decide(ann, grant)).isEqualTo(Reason.GRANTED);
    assertThat(decide(ann.asClient(), grant)).isEqualTo(Reason.NO_GRANT);
    assertThat(decide(person("client:job"), when("user.kind == 'client'")))
        .isEqualTo(Reason.GRANTED);
  }

  private static boolean sees(Person person, VisibilityFilter... filters) {
    return new Visibility(List.of(filters))
        .viewOf("t", person, HeldRoles.NONE, null)
        .shows(Map.of("team", "contractors"));
  }

  private static VisibilityFilter filter(Grant.Who who, int priority, String rows)
      throws Exception {
    return new VisibilityFilter(
        "f", "t", who, priority, Expression.compile(rows, ExpressionKind.ROWS), List.of());
  }

  @Test
  void unknownGroupsShowNoRecordThatTheyCouldHide() throws Exception {
    for (String rows : List.of("!sharesGroup(record.team)", "!('contractors' in user.groups)")) {
      assertThat(sees(person("ann"), filter(Grant.Who.SIGNED_IN, 9, rows))).isTrue();
      assertThat(
              sees(
                  person("ann").withUnknown(new UnknownFacts(Map.of(), Set.of("contractors"))),
                  filter(Grant.Who.SIGNED_IN, 9, rows)))
          .isFalse();
      assertThat(sees(without(UnknownFacts.GROUPS), filter(Grant.Who.SIGNED_IN, 9, rows)))
          .isFalse();
    }
    VisibilityFilter own = filter(Grant.Who.SIGNED_IN, 9, "user.id == 'ann'");
    assertThat(sees(without(UnknownFacts.GROUPS), own)).isTrue();
    assertThat(
            sees(
                without(UnknownFacts.GROUPS), own, filter(groups("contractors").who(), 1, "false")))
        .isFalse();
  }

  @Test
  void aDenyThatNamesALoginHoldsHoweverItsAccentIsEncoded() throws Exception {
    Grant named =
        new Grant(
            new Grant.Who(false, Set.of("jos\u00e9"), Set.of(), Set.of(), Set.of()),
            Set.of(),
            List.of(),
            Set.of(),
            null);
    assertThat(decide(person("jose\u0301"), Grant.SIGNED_IN, named)).isEqualTo(Reason.DENY_RULE);
    assertThat(decide(person("jose"), Grant.SIGNED_IN, named)).isEqualTo(Reason.GRANTED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          ext;     has(user.attributes.type) && user.attributes.type == 'ext';        DENY_RULE
          ext;     user.attributes.type in ['ext', 'temp'];                           DENY_RULE
          int;     user.attributes.type == 'ext';                                     GRANTED
          int ext; user.attributes.type == 'ext';                                     CONDITION_ERROR
          int own; 'ext' in user.attributes.type;                                     GRANTED
          int own; user.attributes.type == 'ext' || 'ext' in user.attributes.type;    GRANTED
          """)
  void aListWhereADenyExpectsATextDoesNotSwitchItOff(
      String items, String condition, Reason expected) throws Exception {
    Person ann =
        new Person(
            "ann",
            "",
            "",
            List.of(),
            Map.of("type", Splitter.on(' ').splitToList(items)),
            Map.of());
    assertThat(decide(ann, Grant.SIGNED_IN, when(condition))).isEqualTo(expected);
  }
}
