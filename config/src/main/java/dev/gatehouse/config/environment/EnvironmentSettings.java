package dev.gatehouse.config.environment;

import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.yaml.Sources;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes {@link Settings} from environment variables. */
public final class EnvironmentSettings {
  private EnvironmentSettings() {}

  /** Whether any variable shows that this way of configuring is meant. */
  public static boolean areMeant(Map<String, String> environment) {
    Draft draft = new Draft(environment, new Sources());
    return EmpowerIdVariables.areUsed(draft) || SidecarVariables.areUsed(draft);
  }

  /**
   * {@code sources} notes the files that the variables name, and {@code hasher} hashes a password.
   */
  public static Settings load(
      Map<String, String> environment, Sources sources, UnaryOperator<String> hasher)
      throws InvalidConfigurationException {
    Draft draft = new Draft(environment, sources);
    draft.line("version: 1");
    draft.optional("data-dir:", "GATEHOUSE_DATA_DIR");
    if (draft.has("GATEHOUSE_LISTEN") || draft.has("GATEHOUSE_TRUSTED_PROXIES")) {
      draft.line("server:");
      draft.optional("  listen:", "GATEHOUSE_LISTEN");
      draft.list("  trusted-proxies:", "GATEHOUSE_TRUSTED_PROXIES");
    }
    draft.optional("management:\n  listen:", "GATEHOUSE_MANAGEMENT_LISTEN");
    if (draft.has("GATEHOUSE_CACHE_RBAC") || draft.has("GATEHOUSE_CACHE_ABAC")) {
      draft.line("cache:");
      draft.optional("  rbac:", "GATEHOUSE_CACHE_RBAC");
      draft.optional("  abac:", "GATEHOUSE_CACHE_ABAC");
    }
    if (draft.has("GATEHOUSE_REDIS")) {
      draft.optional("cluster:\n  redis:", "GATEHOUSE_REDIS");
      draft.required(
          "  secret:",
          "GATEHOUSE_CLUSTER_SECRET",
          "the same 32 or more random characters on all nodes");
    }
    if (EmpowerIdVariables.areUsed(draft)) {
      EmpowerIdVariables.write(draft);
    } else {
      SidecarVariables.write(draft, hasher);
    }
    return draft.load();
  }

  static void writeBackend(Draft draft, String indent) {
    draft.require("GATEHOUSE_UPSTREAM", "the application's address, like http://127.0.0.1:3000");
    draft.list(indent + "upstream:", "GATEHOUSE_UPSTREAM");
    draft.list(indent + "public-extensions:", "GATEHOUSE_PUBLIC_EXTENSIONS");
    if (draft.has("GATEHOUSE_WAF") && !draft.value("GATEHOUSE_WAF").equalsIgnoreCase("off")) {
      draft.optional(indent + "waf:\n" + indent + "  mode:", "GATEHOUSE_WAF");
      if (draft.has("GATEHOUSE_WAF_RULES")) {
        draft.list(indent + "  rules:", "GATEHOUSE_WAF_RULES");
      } else {
        draft.derived(indent + "  rules:", "GATEHOUSE_WAF", "crs");
      }
    } else if (draft.has("GATEHOUSE_WAF_RULES")) {
      draft.require("GATEHOUSE_WAF", "block, detect or off, since GATEHOUSE_WAF_RULES is set");
    }
    if (draft.has("GATEHOUSE_WAF")
        && !draft.value("GATEHOUSE_WAF").matches("(?i)block|detect|off")) {
      draft.error("GATEHOUSE_WAF", "write block, detect or off");
    }
    if (draft.has("GATEHOUSE_RATE_LIMIT") || draft.has("GATEHOUSE_ADDRESS_RATE_LIMIT")) {
      draft.line(indent + "rate-limit:");
      rateLimit(draft, indent, "GATEHOUSE_RATE_LIMIT", "user");
      rateLimit(draft, indent, "GATEHOUSE_ADDRESS_RATE_LIMIT", "address");
    }
  }

  private static void rateLimit(Draft draft, String indent, String name, String by) {
    if (!draft.has(name)) {
      return;
    }
    Matcher parts =
        Pattern.compile("\\s*(\\d+)\\s*/\\s*(\\d*) ?(ms|s|m|h|d)\\s*").matcher(draft.value(name));
    boolean good = parts.matches();
    if (!good) {
      draft.error(name, "write requests and a time, like 100/1s, 600/m or 5/1h");
    }
    draft.derived(
        indent + "  - by: " + by + "\n" + indent + "    requests:",
        name,
        good ? parts.group(1) : "1");
    draft.derived(
        indent + "    per:",
        name,
        good ? (parts.group(2).isEmpty() ? "1" : parts.group(2)) + parts.group(3) : "1s");
  }
}
