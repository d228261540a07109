package dev.gatehouse.config.environment;

import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.yaml.Sources;
import java.util.Map;

/** Makes {@link Settings} from environment variables. */
public final class EnvironmentSettings {
  private EnvironmentSettings() {}

  /** Whether any variable shows that this way of configuring is meant. */
  public static boolean areMeant(Map<String, String> environment) {
    return EmpowerIdVariables.areUsed(new Draft(environment, new Sources()));
  }

  /** {@code sources} notes the files that the variables name. */
  public static Settings load(Map<String, String> environment, Sources sources)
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
    EmpowerIdVariables.write(draft);
    return draft.load();
  }

  static void writeBackend(Draft draft, String indent) {
    draft.require("GATEHOUSE_UPSTREAM", "the application's address, like http://127.0.0.1:3000");
    draft.list(indent + "upstream:", "GATEHOUSE_UPSTREAM");
    draft.list(indent + "public-extensions:", "GATEHOUSE_PUBLIC_EXTENSIONS");
  }
}
