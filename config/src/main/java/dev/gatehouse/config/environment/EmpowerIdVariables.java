package dev.gatehouse.config.environment;

import java.util.stream.Stream;

/** The variables of EmpowerID's own reverse proxy. */
final class EmpowerIdVariables {
  private EmpowerIdVariables() {}

  static boolean areUsed(GeneratedYaml yaml) {
    return Stream.of(
                "SERVICE_PROVIDERS_GUIDS",
                "SERVICE_PROVIDER_GUIDS",
                "EMPOWERID_API_KEY",
                "GET_RESULTS_ENDPOINT",
                "HASACCESSTOPAGE_ENDPOINT")
            .anyMatch(yaml::has)
        || (yaml.has("DISCOVERY") && yaml.has("TOKEN_ENDPOINT"));
  }

  static void write(GeneratedYaml yaml) {
    yaml.line("sign-in:");
    yaml.required("  discovery:", "DISCOVERY", "the full URL of the OpenID discovery document");
    yaml.required("  client-id:", "CLIENT_ID", "the OAuth application's id");
    yaml.required("  client-secret:", "CLIENT_SECRET", "the OAuth application's secret");
    yaml.optional("  ca:", "GATEHOUSE_CA_FILE");
    yaml.line("  userinfo: false");
    yaml.line("  claims: {login: attrib.username}");
    yaml.line("decision-points:");
    yaml.line("  empowerid:");
    yaml.optional("    ca:", "GATEHOUSE_CA_FILE");
    yaml.line("    empowerid:");
    yaml.required(
        "      token-endpoint:",
        "TOKEN_ENDPOINT",
        "a URL like https://sso.example.com/oauth/v2/token");
    yaml.required(
        "      results-endpoint:",
        "GET_RESULTS_ENDPOINT",
        "a URL that ends in /ReverseProxy/GetResults");
    yaml.required(
        "      access-endpoint:",
        "HASACCESSTOPAGE_ENDPOINT",
        "a URL that ends in /hasaccess/hasaccesstopage");
    yaml.required(
        "      api-key:",
        yaml.spelling("EMPOWERID_API_KEY", "APIKEY"),
        "the OAuth application's API key");
    String guids = yaml.spelling("SERVICE_PROVIDERS_GUIDS", "SERVICE_PROVIDER_GUIDS");
    yaml.require(guids, "the GUIDs of the applications to protect, with commas between them");
    yaml.list("      service-providers:", guids);
    EnvironmentSettings.writeBackend(yaml, "      ");
    if (yaml.has("EMPOWERID_USERNAME") || yaml.has("EMPOWERID_PASSWORD")) {
      if (yaml.has("CERT_FILE")) {
        yaml.error(
            "CERT_FILE",
            "EMPOWERID_USERNAME or EMPOWERID_PASSWORD is set too; keep one way to get a token");
      }
      yaml.line("      service-person:");
      yaml.required("        login:", "EMPOWERID_USERNAME", "the service person's login");
      yaml.required("        password:", "EMPOWERID_PASSWORD", "the service person's password");
    } else {
      yaml.line("      jwt-bearer:");
      yaml.required(
          "        key:",
          "CERT_FILE",
          "the file with the certificate's key, or set EMPOWERID_USERNAME and EMPOWERID_PASSWORD");
      yaml.required(
          "        thumbprint:", "CERTIFICATE_THUMBPRINT", "the signing certificate's thumbprint");
      yaml.optional("        password:", "CERT_FILE_PASSPHRASE");
      yaml.optional("        audience-origin:", "SCHEMA_HOST_PORT");
      yaml.optional("        base64:", "EMPOWERID_BASE64_ASSERTION");
    }
  }
}
