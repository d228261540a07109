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

  static boolean areUsed(Draft draft) {
    return Stream.of("GATEHOUSE_URL", "GATEHOUSE_UPSTREAM", "GATEHOUSE_USER", "GATEHOUSE_ISSUER")
        .anyMatch(draft::has);
  }

  static void write(Draft draft, UnaryOperator<String> hasher) {
    boolean external = draft.has("GATEHOUSE_ISSUER");
    if (external) {
      provider(draft);
    } else {
      draft.optional("idp:\n  issuer:", OWN_ISSUER);
      firstUser(draft, hasher);
    }
    draft.line("applications:\n  - name: app");
    draft.required(
        "    url:", "GATEHOUSE_URL", "the address that people type, like https://shop.example.com");
    EnvironmentSettings.writeBackend(draft, "    ");
    draft.line("    subcomponents:\n      - name: all");
    whoMayEnter(draft, external);
    draft.each(
        "GATEHOUSE_PUBLIC_PATHS",
        number -> "      - name: public-" + number + "\n        allow: anyone\n        prefix:");
  }

  private static void provider(Draft draft) {
    Stream.of("GATEHOUSE_USER", PASSWORD, HASH, OWN_ISSUER)
        .filter(draft::has)
        .forEach(
            name ->
                draft.error(
                    name,
                    "GATEHOUSE_ISSUER is set too; keep either the provider or the first user"));
    draft.optional("sign-in:\n  issuer:", "GATEHOUSE_ISSUER");
    draft.required("  client-id:", "GATEHOUSE_CLIENT_ID", "the client's id at the provider");
    draft.optional("  client-secret:", "GATEHOUSE_CLIENT_SECRET");
    draft.list("  scopes:", "GATEHOUSE_SCOPES");
    draft.optional("  internal-url:", "GATEHOUSE_ISSUER_INTERNAL_URL");
    draft.optional("  ca:", "GATEHOUSE_CA_FILE");
    if (draft.has("GATEHOUSE_LOGIN_CLAIM") || draft.has("GATEHOUSE_GROUPS_CLAIM")) {
      draft.line("  claims:");
      draft.optional("    login:", "GATEHOUSE_LOGIN_CLAIM");
      draft.optional("    groups:", "GATEHOUSE_GROUPS_CLAIM");
    }
  }

  private static void firstUser(Draft draft, UnaryOperator<String> hasher) {
    if (draft.has("GATEHOUSE_CLIENT_ID")) {
      draft.require("GATEHOUSE_ISSUER", "the provider that GATEHOUSE_CLIENT_ID is for");
      return;
    }
    draft.required(
        "users:\n  - login:",
        "GATEHOUSE_USER",
        "the first user's login, or set GATEHOUSE_ISSUER for an external provider");
    if (draft.has(HASH)) {
      if (draft.has(PASSWORD)) {
        draft.error(PASSWORD, HASH + " is set too; keep one of them");
      }
      draft.optional("    password:", HASH);
    } else if (draft.has("GATEHOUSE_USER")) {
      draft.require(PASSWORD, "the first user's password, or set " + HASH);
      String password = draft.value(PASSWORD);
      if (password.length() < SHORTEST_PASSWORD || password.length() > 256) {
        draft.error(PASSWORD, "a password has " + SHORTEST_PASSWORD + " to 256 characters");
      } else if (password.matches("\\{(argon2|bcrypt)}.*|\\$(2[aby]|argon2\\w+)\\$.*")) {
        draft.error(PASSWORD, "this is a hash; put it in " + HASH);
      } else {
        draft.derived("    password:", PASSWORD, hasher.apply(password));
      }
    }
  }

  /** At an external provider, "whoever signs in" can be the whole world, so it has to be said. */
  private static void whoMayEnter(Draft draft, boolean external) {
    if (draft.has(USERS) || draft.has(GROUPS)) {
      if (draft.has(ALLOW)) {
        draft.error(
            ALLOW, USERS + " or " + GROUPS + " is set too; keep one way to say who may enter");
      }
      draft.line("        allow:");
      draft.list("          users:", USERS);
      draft.list("          groups:", GROUPS);
    } else if (draft.has(ALLOW) || external) {
      draft.required(
          "        allow:",
          ALLOW,
          "signed-in, or name who may enter in " + USERS + " or " + GROUPS);
    } else {
      draft.line("        allow: signed-in");
    }
  }
}
