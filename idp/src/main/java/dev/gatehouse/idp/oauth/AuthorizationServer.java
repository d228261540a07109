package dev.gatehouse.idp.oauth;

import com.nimbusds.jose.jwk.source.JWKSource;
import dev.gatehouse.idp.client.ClientSecrets;
import dev.gatehouse.idp.client.Clients;
import dev.gatehouse.idp.client.LibraryClients;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.grant.AuthorizationCodes;
import dev.gatehouse.idp.grant.DeviceRequests;
import dev.gatehouse.idp.grant.Grants;
import dev.gatehouse.idp.listener.FormTokenHandler;
import dev.gatehouse.idp.signin.SignOutPage;
import dev.gatehouse.idp.token.SigningKeys;
import dev.gatehouse.pages.Message;
import java.io.IOException;
import java.util.List;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.ObjectPostProcessor;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.annotation.web.configurers.oauth2.server.authorization.OAuth2AuthorizationServerConfigurer;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2AuthorizationCodeAuthenticationProvider;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2DeviceAuthorizationRequestAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenIntrospectionAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2TokenRevocationAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.oidc.authentication.OidcUserInfoAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;
import org.springframework.security.oauth2.server.authorization.web.OAuth2AuthorizationEndpointFilter;
import org.springframework.security.oauth2.server.resource.web.DefaultBearerTokenResolver;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.access.intercept.AuthorizationFilter;
import org.springframework.security.web.authentication.session.NullAuthenticatedSessionStrategy;
import org.springframework.security.web.csrf.CookieCsrfTokenRepository;
import org.springframework.security.web.csrf.CsrfFilter;
import org.springframework.security.web.util.matcher.RequestMatcher;
import org.springframework.web.filter.RequestContextFilter;

/** Wires Spring Authorization Server. It keeps no servlet sessions. */
@Configuration(proxyBeanMethods = false)
@EnableWebSecurity
public class AuthorizationServer {

  /** What the library calls, or is set up with. */
  public record Extensions(
      IdpContext context,
      Clients clients,
      SigningKeys keys,
      FormTokenHandler formTokens,
      AuthorizationRequests requests,
      AuthorizationCodes codes,
      Grants grants,
      DeviceRequests devices,
      TokenQueries queries) {}

  @Bean
  AuthorizationServerSettings endpoints(Extensions ours) {
    return AuthorizationServerSettings.builder()
        .issuer(ours.context().issuer().toString())
        .authorizationEndpoint(Endpoints.AUTHORIZE)
        .tokenEndpoint(Endpoints.TOKEN)
        .tokenIntrospectionEndpoint(Endpoints.INTROSPECTION)
        .tokenRevocationEndpoint(Endpoints.REVOCATION)
        .deviceAuthorizationEndpoint(Endpoints.DEVICE_AUTHORIZATION)
        .oidcUserInfoEndpoint(Endpoints.USERINFO)
        .jwkSetEndpoint(Endpoints.JWKS)
        .build();
  }

  @Bean
  JWKSource<com.nimbusds.jose.proc.SecurityContext> keys(Extensions ours) {
    return ours.keys().published();
  }

  @Bean
  JwtDecoder accessTokens(Extensions ours) {
    return ours.queries()::decode;
  }

  @Bean
  PasswordEncoder clientSecrets() {
    return new ClientSecrets();
  }

  @Bean
  SecurityFilterChain filters(HttpSecurity http, Extensions ours) {
    DefaultBearerTokenResolver bearer = new DefaultBearerTokenResolver();
    bearer.setAllowFormEncodedBodyParameter(true);
    RequestMatcher forClients =
        at(
            Endpoints.TOKEN,
            Endpoints.INTROSPECTION,
            Endpoints.REVOCATION,
            Endpoints.DEVICE_AUTHORIZATION);
    return http.oauth2AuthorizationServer(server -> protocol(server, ours))

        // The library does not hand the request to what checks a client's secret.
        .addFilterBefore(new RequestContextFilter(), CsrfFilter.class)
        .addFilterBefore(ours.requests(), AuthorizationFilter.class)
        .authorizeHttpRequests(
            rules ->
                rules
                    .requestMatchers(
                        request ->
                            forClients.matches(request) && request.getMethod().equals("POST"),
                        at(Endpoints.USERINFO))
                    .authenticated()
                    .anyRequest()
                    .permitAll())
        // An access token opens userinfo and nothing else; least of all may it stand in for a
        // sign-in.
        .oauth2ResourceServer(
            resource ->
                resource.bearerTokenResolver(
                    request ->
                        at(Endpoints.USERINFO).matches(request) ? bearer.resolve(request) : null))
        .securityContext(
            security -> security.securityContextRepository(ours.requests().whoIsAsking()))
        .csrf(
            csrf ->
                csrf.csrfTokenRepository(csrfCookie(ours.context()))
                    .csrfTokenRequestHandler(ours.formTokens())
                    .ignoringRequestMatchers(
                        SignOutPage::isFromClient,
                        request -> Endpoints.of(request).startsWith(Endpoints.SAML),
                        at(Endpoints.REGISTRATION)))
        .exceptionHandling(
            errors ->
                errors
                    .authenticationEntryPoint(
                        (request, response, failure) -> {
                          if (forClients.matches(request)) {
                            ClientAuthentication.refuse(request, response, failure);
                          } else {
                            response.setHeader("WWW-Authenticate", "Bearer");
                            response.setStatus(401);
                          }
                        })
                    .accessDeniedHandler(
                        (request, response, denied) -> formExpired(PageExchange.of(request))))
        .sessionManagement(AbstractHttpConfigurer::disable)
        .requestCache(AbstractHttpConfigurer::disable)
        .logout(AbstractHttpConfigurer::disable)
        .build();
  }

  private static RequestMatcher at(String... endpoints) {
    return request -> List.of(endpoints).contains(Endpoints.of(request));
  }

  private static void protocol(OAuth2AuthorizationServerConfigurer server, Extensions ours) {
    AuthorizationRequests requests = ours.requests();
    TokenQueries queries = ours.queries();
    ClientAuthentication otherClients = new ClientAuthentication(ours.clients());
    server
        .registeredClientRepository(new LibraryClients(ours.clients()))
        .authorizationService(ours.codes())
        .tokenGenerator(ours.codes())
        .clientAuthentication(
            clients ->
                clients
                    .authenticationConverter(otherClients)
                    .authenticationProvider(otherClients)
                    .errorResponseHandler(ClientAuthentication::refuse))
        .authorizationEndpoint(
            endpoint ->
                endpoint
                    .authorizationResponseHandler(requests::answer)
                    .errorResponseHandler(requests::refuse)
                    .authorizationCodeRequestAuthenticationValidator(
                        AuthorizationRequests::validate))
        .tokenEndpoint(
            endpoint ->
                endpoint
                    .accessTokenRequestConverter(ours.grants())
                    .errorResponseHandler(ClientAuthentication::refuse)
                    .authenticationProviders(
                        providers -> {
                          providers.removeIf(
                              own ->
                                  !(own instanceof OAuth2AuthorizationCodeAuthenticationProvider));
                          providers.add(ours.grants());
                        }))
        .deviceAuthorizationEndpoint(
            endpoint ->
                endpoint
                    .deviceAuthorizationRequestConverter(ours.devices()::convert)
                    .deviceAuthorizationResponseHandler(ours.devices()::answer)
                    .authenticationProviders(
                        new LambdaAuthenticationProvider<>(
                                OAuth2DeviceAuthorizationRequestAuthenticationToken.class,
                                ours.devices()::begin)
                            ::replace))
        .tokenIntrospectionEndpoint(
            endpoint ->
                endpoint
                    .errorResponseHandler(ClientAuthentication::refuse)
                    .authenticationProviders(
                        new LambdaAuthenticationProvider<>(
                                OAuth2TokenIntrospectionAuthenticationToken.class,
                                queries::introspect)
                            ::replace))
        .tokenRevocationEndpoint(
            endpoint ->
                endpoint.authenticationProviders(
                    new LambdaAuthenticationProvider<>(
                            OAuth2TokenRevocationAuthenticationToken.class, queries::revoke)
                        ::replace))
        .oidc(
            oidc ->
                oidc.userInfoEndpoint(
                        endpoint ->
                            endpoint.authenticationProviders(
                                new LambdaAuthenticationProvider<>(
                                        OidcUserInfoAuthenticationToken.class, queries::userinfo)
                                    ::replace))
                    .providerConfigurationEndpoint(
                        endpoint ->
                            endpoint.providerConfigurationCustomizer(
                                document ->
                                    document.claims(
                                        all -> DiscoveryDocument.correct(all, ours.context())))))
        .addObjectPostProcessor(
            new ObjectPostProcessor<OAuth2AuthorizationEndpointFilter>() {
              @Override
              public <F extends OAuth2AuthorizationEndpointFilter> F postProcess(F filter) {
                filter.setSessionAuthenticationStrategy(new NullAuthenticatedSessionStrategy());
                return filter;
              }
            });
  }

  private static CookieCsrfTokenRepository csrfCookie(IdpContext context) {
    CookieCsrfTokenRepository repository = new CookieCsrfTokenRepository();
    repository.setCookieName(PageExchange.cookieName(context, "_csrf"));
    repository.setCookieCustomizer(
        cookie ->
            cookie
                .path("/")
                .httpOnly(true)
                .sameSite("Lax")
                .secure(context.issuer().origin().secure()));
    return repository;
  }

  private static void formExpired(PageExchange exchange) throws IOException {
    exchange.message(
        403,
        "This form has expired",
        "It was open too long, or this browser does not keep cookies for this site.",
        new Message.Link("Try again", exchange.form().action()));
  }
}
