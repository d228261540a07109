package dev.gatehouse.idp.oauth;

import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.idp.GrantType;
import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.SignInProof;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Makes the discovery document list exactly what works. */
final class DiscoveryDocument {
  private DiscoveryDocument() {}

  static void correct(Map<String, Object> document, IdpContext context) {
    List<String> secrets = List.of("client_secret_basic", "client_secret_post");
    List<String> secretsOrNone = Stream.concat(secrets.stream(), Stream.of("none")).toList();
    document.keySet().removeIf(name -> name.matches("(tls_client|dpop)_.*"));
    document.put("end_session_endpoint", context.url(Endpoints.LOGOUT));
    document.put("device_authorization_endpoint", context.url(Endpoints.DEVICE_AUTHORIZATION));
    if (context.idp().registration()) {
      document.put("registration_endpoint", context.url(Endpoints.REGISTRATION));
    }
    document.put(
        "grant_types_supported",
        Stream.of(GrantType.values())
            .filter(
                type ->
                    type != GrantType.PASSWORD
                        || context.idp().clients().stream()
                            .anyMatch(client -> client.grants().contains(type)))
            .map(GrantType::value)
            .toList());
    document.put("response_modes_supported", List.of("query"));
    document.put("prompt_values_supported", List.of("none", "login", "consent", "select_account"));
    document.put("acr_values_supported", List.of(SignInProof.SINGLE_FACTOR_ACR, Idp.MFA_ACR));
    document.put("scopes_supported", Client.PERSON_SCOPES.asList());
    document.put(
        "claims_supported",
        List.of(
            "sub",
            "auth_time",
            "acr",
            "amr",
            "sid",
            "name",
            "given_name",
            "family_name",
            "preferred_username",
            "email",
            "email_verified",
            "groups",
            "id",
            "username",
            "first_name",
            "last_name"));
    document.put("token_endpoint_auth_methods_supported", secretsOrNone);
    document.put("revocation_endpoint_auth_methods_supported", secretsOrNone);
    document.put("introspection_endpoint_auth_methods_supported", secrets);
    document.put("request_uri_parameter_supported", false);
    document.put("authorization_response_iss_parameter_supported", true);
    document.put("backchannel_logout_supported", true);
    document.put("backchannel_logout_session_supported", true);
  }
}
