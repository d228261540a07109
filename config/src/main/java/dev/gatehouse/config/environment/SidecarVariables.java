package dev.gatehouse.config.environment;

import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The variables that describe one application and who may enter it. */
final class SidecarVariables {
  static final String OWN_ISSUER = "GATEHOUSE_IDP_ISSUER";

  private static final String ALLOW = "GATEHOUSE_ALLOW";
  private static final String USERS = "GATEHOUSE_ALLOW_USERS";
  private static final String GROUPS = "GATEHOUSE_ALLOW_GROUPS";
  private static final String PASSWORD = "GATEHOUSE_PASSWORD";
  private static final String HASH = "GATEHOUSE_PASSWORD_HASH";
  private static final int SHORTEST_PASSWORD = 8;

  private SidecarVariables() {}

  static boolean areUsed(GeneratedYaml yaml) {
    return Stream.of("GATEHOUSE_URL", "GATEHOUSE_UPSTREAM", "GATEHOUSE_USER", "GATEHOUSE_ISSUER")
        .anyMatch(yaml::has);
  }

  static void write(GeneratedYaml yaml, UnaryOperator<String> hasher) {
    boolean external = yaml.has("GATEHOUSE_ISSUER");
    if (external) {
      provider(yaml);
    } else {
      yaml.optional("idp:\n  issuer:", OWN_ISSUER);
      firstUser(yaml, hasher);
    }
    yaml.line("applications:\n  - name: app");
    yaml.required(
        "    url:", "GATEHOUSE_URL", "the address that people type, like https://shop.example.com");
    EnvironmentSettings.writeBackend(yaml, "    ");
    yaml.line("    subcomponents:\n      - name: all");
    whoMayEnter(yaml, external);
    yaml.each(
        "GATEHOUSE_PUBLIC_PATHS",
        number -> "      - name: public-" + number + "\n        allow: anyone\n        prefix:");
  }

  private static void provider(GeneratedYaml yaml) {
    Stream.of("GATEHOUSE_USER", PASSWORD, HASH, OWN_ISSUER)
        .filter(yaml::has)
        .forEach(
            name ->
                yaml.error(
                    name,
                    "GATEHOUSE_ISSUER is set too; keep either the provider or the first user"));
    yaml.optional("sign-in:\n  issuer:", "GATEHOUSE_ISSUER");
    yaml.required("  client-id:", "GATEHOUSE_CLIENT_ID", "the client's id at the provider");
    yaml.optional("  client-secret:", "GATEHOUSE_CLIENT_SECRET");
    yaml.list("  scopes:", "GATEHOUSE_SCOPES");
    yaml.optional("  internal-url:", "GATEHOUSE_ISSUER_INTERNAL_URL");
    yaml.optional("  ca:", "GATEHOUSE_CA_FILE");
    if (yaml.has("GATEHOUSE_LOGIN_CLAIM") || yaml.has("GATEHOUSE_GROUPS_CLAIM")) {
      yaml.line("  claims:");
      yaml.optional("    login:", "GATEHOUSE_LOGIN_CLAIM");
      yaml.optional("    groups:", "GATEHOUSE_GROUPS_CLAIM");
    }
  }

  private static void firstUser(GeneratedYaml yaml, UnaryOperator<String> hasher) {
    if (yaml.has("GATEHOUSE_CLIENT_ID")) {
      yaml.require("GATEHOUSE_ISSUER", "the provider that GATEHOUSE_CLIENT_ID is for");
      return;
    }
    yaml.required(
        "users:\n  - login:",
        "GATEHOUSE_USER",
        "the first user's login, or set GATEHOUSE_ISSUER for an external provider");
    if (yaml.has(HASH)) {
      if (yaml.has(PASSWORD)) {
        yaml.error(PASSWORD, HASH + " is set too; keep one of them");
      }
      yaml.optional("    password:", HASH);
    } else if (yaml.has("GATEHOUSE_USER")) {
      yaml.require(PASSWORD, "the first user's password, or set " + HASH);
      String password = yaml.value(PASSWORD);
      if (password.length() < SHORTEST_PASSWORD || password.length() > 256) {
        yaml.error(PASSWORD, "a password has " + SHORTEST_PASSWORD + " to 256 characters");
      } else if (password.matches("\\{(argon2|bcrypt)}.*|\\$(2[aby]|argon2\\w+)\\$.*")) {
        yaml.error(PASSWORD, "this is a hash; put it in " + HASH);
      } else {
        yaml.derived("    password:", PASSWORD, hasher.apply(password));
      }
    }
  }

  /** At an external provider, "whoever signs in" can be the whole world, so it has to be said. */
  private static void whoMayEnter(GeneratedYaml yaml, boolean external) {
    if (yaml.has(USERS) || yaml.has(GROUPS)) {
      if (yaml.has(ALLOW)) {
        yaml.error(
            ALLOW, USERS + " or " + GROUPS + " is set too; keep one way to say who may enter");
      }
      yaml.line("        allow:");
      yaml.list("          users:", USERS);
      yaml.list("          groups:", GROUPS);
    } else if (yaml.has(ALLOW) || external) {
      yaml.required(
          "        allow:",
          ALLOW,
          "signed-in, or name who may enter in " + USERS + " or " + GROUPS);
    } else {
      yaml.line("        allow: signed-in");
    }
  }
}
