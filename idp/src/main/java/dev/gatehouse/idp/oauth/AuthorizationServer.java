package dev.gatehouse.idp.oauth;

import com.nimbusds.jose.jwk.source.JWKSource;
import dev.gatehouse.config.CookieNames;
import dev.gatehouse.config.Origin;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Responses;
import dev.gatehouse.idp.session.ProviderSessions;
import dev.gatehouse.idp.session.SignOutPage;
import dev.gatehouse.pages.Message;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.config.ObjectPostProcessor;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.annotation.web.configurers.oauth2.server.authorization.OAuth2AuthorizationServerConfigurer;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;
import org.springframework.security.oauth2.server.authorization.web.OAuth2AuthorizationEndpointFilter;
import org.springframework.security.oauth2.server.resource.web.BearerTokenResolver;
import org.springframework.security.oauth2.server.resource.web.DefaultBearerTokenResolver;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.authentication.session.NullAuthenticatedSessionStrategy;
import org.springframework.security.web.csrf.CookieCsrfTokenRepository;

/** Wires Spring Authorization Server. It keeps no servlet sessions. */
@Configuration(proxyBeanMethods = false)
@EnableWebSecurity
public class AuthorizationServer {

  @Bean
  AuthorizationServerSettings endpoints(Realm realm) {
    return AuthorizationServerSettings.builder()
        .issuer(realm.issuer().toString())
        .authorizationEndpoint(Endpoints.AUTHORIZE)
        .tokenEndpoint(Endpoints.TOKEN)
        .oidcUserInfoEndpoint(Endpoints.USERINFO)
        .jwkSetEndpoint(Endpoints.JWKS)
        .build();
  }

  @Bean
  JWKSource<com.nimbusds.jose.proc.SecurityContext> keys(SigningKey key) {
    return key.source();
  }

  @Bean
  JwtDecoder accessTokens(SigningKey key) {
    return NimbusJwtDecoder.withJwkSource(key.source()).build();
  }

  @Bean
  OAuth2AuthorizationService authorizations() {
    return new Authorizations();
  }

  @Bean
  PasswordEncoder clientSecrets(Clients clients) {
    return clients.secrets();
  }

  @Bean
  PersonClaims personClaims(Realm realm, ProviderSessions sessions) {
    return new PersonClaims(realm, sessions);
  }

  @Bean
  OAuth2TokenCustomizer<JwtEncodingContext> tokenClaims(PersonClaims claims) {
    return claims::addTo;
  }

  @Bean
  SecurityFilterChain filters(
      HttpSecurity http, Realm realm, ProviderSessions sessions, PersonClaims claims) {
    BearerTokenResolver bearer = new DefaultBearerTokenResolver();
    return http.oauth2AuthorizationServer(server -> protocol(server, realm, claims))
        .authorizeHttpRequests(
            rules ->
                rules
                    .requestMatchers(request -> Endpoints.of(request).equals(Endpoints.AUTHORIZE))
                    .access(
                        (who, context) ->
                            new AuthorizationDecision(
                                AuthorizationRequests.needsNoPage(who.get(), context.getRequest())))
                    .requestMatchers(
                        request ->
                            Set.of(Endpoints.TOKEN, Endpoints.USERINFO)
                                .contains(Endpoints.of(request)))
                    .authenticated()
                    .anyRequest()
                    .permitAll())
        // An access token opens userinfo and nothing else; least of all may it stand in for a
        // sign-in.
        .oauth2ResourceServer(
            resource ->
                resource.bearerTokenResolver(
                    request ->
                        Endpoints.of(request).equals(Endpoints.USERINFO)
                            ? bearer.resolve(request)
                            : null))
        .securityContext(context -> context.securityContextRepository(sessions))
        .csrf(
            csrf ->
                csrf.csrfTokenRepository(csrfCookie(realm))
                    .ignoringRequestMatchers(SignOutPage::isFromClient))
        .exceptionHandling(
            errors ->
                errors
                    .defaultAuthenticationEntryPointFor(
                        new AuthorizationRequests(realm)::askToSignIn,
                        request -> Endpoints.of(request).equals(Endpoints.AUTHORIZE))
                    .accessDeniedHandler(
                        (request, response, denied) -> formExpired(realm, request, response)))
        .sessionManagement(AbstractHttpConfigurer::disable)
        .requestCache(AbstractHttpConfigurer::disable)
        .logout(AbstractHttpConfigurer::disable)
        .build();
  }

  private static void protocol(
      OAuth2AuthorizationServerConfigurer server, Realm realm, PersonClaims claims) {
    server
        .authorizationEndpoint(
            endpoint ->
                endpoint
                    .errorResponseHandler(AuthorizationRequests::refuse)
                    .authorizationCodeRequestAuthenticationValidator(
                        AuthorizationRequests::validate))
        .oidc(
            oidc ->
                oidc.userInfoEndpoint(endpoint -> endpoint.userInfoMapper(claims::userInfo))
                    .providerConfigurationEndpoint(
                        endpoint ->
                            endpoint.providerConfigurationCustomizer(
                                document -> document.claims(all -> describe(all, realm)))))
        .addObjectPostProcessor(
            new ObjectPostProcessor<OAuth2AuthorizationEndpointFilter>() {
              @Override
              public <F extends OAuth2AuthorizationEndpointFilter> F postProcess(F filter) {
                filter.setSessionAuthenticationStrategy(new NullAuthenticatedSessionStrategy());
                return filter;
              }
            });
  }

  /** Makes the discovery document list exactly what works. */
  private static void describe(Map<String, Object> document, Realm realm) {
    document
        .keySet()
        .removeIf(name -> name.matches("(revocation|introspection|tls_client|dpop)_.*"));
    document.put("end_session_endpoint", realm.url(Endpoints.LOGOUT, null));
    document.put("grant_types_supported", List.of("authorization_code"));
    document.put("response_modes_supported", List.of("query"));
    document.put("request_uri_parameter_supported", false);
    document.put("scopes_supported", List.of("openid", "profile", "email"));
    document.put(
        "token_endpoint_auth_methods_supported",
        List.of("client_secret_basic", "client_secret_post", "none"));
  }

  private static CookieCsrfTokenRepository csrfCookie(Realm realm) {
    Origin origin = realm.issuer().origin();
    CookieCsrfTokenRepository repository = new CookieCsrfTokenRepository();
    repository.setCookieName(CookieNames.of(origin, CookieNames.PROVIDER + "_csrf"));
    repository.setCookieCustomizer(
        cookie -> cookie.path("/").httpOnly(true).sameSite("Lax").secure(origin.secure()));
    return repository;
  }

  private static void formExpired(
      Realm realm, HttpServletRequest request, HttpServletResponse response) throws IOException {
    Responses.message(
        response,
        403,
        "This form has expired",
        "It was open too long, or this browser does not keep cookies for this site.",
        new Message.Link("Try again", realm.url(Endpoints.of(request), request.getQueryString())));
  }
}
