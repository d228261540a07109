package dev.gatehouse.config.environment;

import java.util.stream.Stream;

/** The variables of EmpowerID's own reverse proxy. */
final class EmpowerIdVariables {
  private EmpowerIdVariables() {}

  static boolean areUsed(Draft draft) {
    return Stream.of(
                "SERVICE_PROVIDERS_GUIDS",
                "SERVICE_PROVIDER_GUIDS",
                "EMPOWERID_API_KEY",
                "GET_RESULTS_ENDPOINT",
                "HASACCESSTOPAGE_ENDPOINT")
            .anyMatch(draft::has)
        || (draft.has("DISCOVERY") && draft.has("TOKEN_ENDPOINT"));
  }

  static void write(Draft draft) {
    draft.line("sign-in:");
    draft.required("  discovery:", "DISCOVERY", "the full URL of the OpenID discovery document");
    draft.required("  client-id:", "CLIENT_ID", "the OAuth application's id");
    draft.required("  client-secret:", "CLIENT_SECRET", "the OAuth application's secret");
    draft.optional("  ca:", "GATEHOUSE_CA_FILE");
    draft.line("  userinfo: false");
    draft.line("  claims: {login: attrib.username}");
    draft.line("decision-points:");
    draft.line("  empowerid:");
    draft.optional("    ca:", "GATEHOUSE_CA_FILE");
    draft.line("    empowerid:");
    draft.required(
        "      token-endpoint:",
        "TOKEN_ENDPOINT",
        "a URL like https://sso.example.com/oauth/v2/token");
    draft.required(
        "      results-endpoint:",
        "GET_RESULTS_ENDPOINT",
        "a URL that ends in /ReverseProxy/GetResults");
    draft.required(
        "      access-endpoint:",
        "HASACCESSTOPAGE_ENDPOINT",
        "a URL that ends in /hasaccess/hasaccesstopage");
    draft.required(
        "      api-key:",
        draft.spelling("EMPOWERID_API_KEY", "APIKEY"),
        "the OAuth application's API key");
    String guids = draft.spelling("SERVICE_PROVIDERS_GUIDS", "SERVICE_PROVIDER_GUIDS");
    draft.require(guids, "the GUIDs of the applications to protect, with commas between them");
    draft.list("      service-providers:", guids);
    EnvironmentSettings.writeBackend(draft, "      ");
    if (draft.has("EMPOWERID_USERNAME") || draft.has("EMPOWERID_PASSWORD")) {
      if (draft.has("CERT_FILE")) {
        draft.error(
            "CERT_FILE",
            "EMPOWERID_USERNAME or EMPOWERID_PASSWORD is set too; keep one way to get a token");
      }
      draft.line("      service-person:");
      draft.required("        login:", "EMPOWERID_USERNAME", "the service person's login");
      draft.required("        password:", "EMPOWERID_PASSWORD", "the service person's password");
    } else {
      draft.line("      jwt-bearer:");
      draft.required(
          "        key:",
          "CERT_FILE",
          "the file with the certificate's key, or set EMPOWERID_USERNAME and EMPOWERID_PASSWORD");
      draft.required(
          "        thumbprint:", "CERTIFICATE_THUMBPRINT", "the signing certificate's thumbprint");
      draft.optional("        password:", "CERT_FILE_PASSPHRASE");
      draft.optional("        audience-origin:", "SCHEMA_HOST_PORT");
      draft.optional("        base64:", "EMPOWERID_BASE64_ASSERTION");
    }
  }
}
