package dev.gatehouse.review;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.yaml.LoadedFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Policies for tests, loaded from text. */
public final class ExamplePolicies {
  /** Alice is a manager, Bob and Carol are staff, Dave has no role, and Erin is disabled. */
  public static final String SHOP =
      """
      applications:
        - name: shop
          url: http://shop.test
          upstream: http://backend.test:3000
          public-extensions: [css]
          subcomponents:
            - {name: home, exact: /, allow: anyone}
            - {name: account, prefix: /account, allow: signed-in}
            - {name: customers, prefix: /customers, allow: {roles: [staff]}}
            - {name: reports, prefix: /reports, allow: {roles: [manager]}}
            - {name: finance, prefix: /finance, allow: {roles: [staff], when: "user.attributes.department == 'finance'"}}
            - {name: deletions, pattern: delete, allow: {roles: [manager]}}
      roles:
        staff: {groups: [sales, accounting]}
        manager: {users: [alice], includes: [staff]}
      users:
        - {login: alice, password: "${HASH}", email: alice@example.com, attributes: {department: finance}}
        - {login: bob, password: "${HASH}", groups: [sales], attributes: {department: sales}}
        - {login: carol, password: "${HASH}", groups: [accounting], attributes: {department: finance}}
        - {login: dave, password: "${HASH}"}
        - {login: erin, password: "${HASH}", groups: [sales], disabled: true}
      """;

  /** A decision point named pdp, which nothing here calls. */
  public static final String POINT =
      "decision-points: {pdp: {authzen: {url: \"https://pdp.test\"}}}\n";

  private static final Policy LOADED_SHOP = policy(SHOP);

  private ExamplePolicies() {}

  public static Policy policy(String yaml) {
    try {
      return Policy.of(
          SettingsLoader.load(Path.of("policy.yaml"), yaml, Map.of(), LoadedFiles.withoutSecrets()),
          List.of());
    } catch (InvalidConfigurationException e) {
      throw new AssertionError(e.getMessage() + "\n" + yaml, e);
    }
  }

  public static Policy shop() {
    return LOADED_SHOP;
  }

  /** The shop with one text replaced. */
  public static Policy shop(String old, String next) {
    assertThat(SHOP).contains(old);
    return policy(SHOP.replace(old, next));
  }

  /** One application, s, with these subcomponents; and one person, Bob, who is in sales. */
  public static Policy withRules(String subcomponents) {
    return withKeys("subcomponents: [" + subcomponents + "]", "");
  }

  /** The same with any keys for the application, and further sections of the file. */
  public static Policy withKeys(String application, String sections) {
    return policy(
        """
        applications: [{name: s, url: "http://s.test", upstream: "http://backend.test", %s}]
        users: [{login: bob, password: "${HASH}", groups: [sales]}]
        %s
        """
            .formatted(application, sections));
  }
}
