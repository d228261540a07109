package dev.gatehouse.gateway.authenticate;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.Bearer;
import dev.gatehouse.config.signin.SecondFactor;
import dev.gatehouse.gateway.authenticate.session.SessionCookies;
import dev.gatehouse.gateway.authenticate.token.AccessTokens;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.policy.facts.Proof;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.time.InstantSource;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;

/** Picks the credential that counts, under one configuration. */
public final class Authenticator {
  private static final Pattern BEARER = Pattern.compile("(?i)bearer(?:\\s+|\\z)");

  private final SessionCookies sessions;
  private final AccessTokens tokens;
  private final SecondFactor secondFactor;
  private final InstantSource clock;

  public Authenticator(
      SessionCookies sessions,
      AccessTokens tokens,
      SecondFactor secondFactor,
      InstantSource clock) {
    this.sessions = sessions;
    this.tokens = tokens;
    this.secondFactor = secondFactor;
    this.clock = clock;
  }

  /** {@code active} is whether this counts as use of a session. */
  public Mono<Caller> authenticate(Exchange exchange, Application application, boolean active) {
    Bearer bearer = application.bearer();
    List<String> headers =
        bearer == null
            ? List.of()
            : exchange.request().requestHeaders().getAll(HttpHeaderNames.AUTHORIZATION);
    for (String header : headers) {
      Matcher token = BEARER.matcher(header);
      if (bearer != null && token.lookingAt()) {
        // With a second header, the backend might read another token than the one that we checked.
        return tokens
            .holder(
                headers.size() == 1 ? header.substring(token.end()) : "",
                bearer,
                exchange.canonical().client().addressText())
            .map(
                holder ->
                    new Caller.Known(
                        holder.person(),
                        new Proof(
                            holder.assurance().meets(secondFactor, clock.instant()),
                            holder.client(),
                            holder.scopes()),
                        false));
      }
    }
    return sessions
        .find(exchange, active)
        .<Caller>map(
            found ->
                new Caller.Known(
                    found.person(),
                    found.identity().assurance().meets(secondFactor, clock.instant())
                        ? Proof.SECOND_FACTOR
                        : Proof.NONE,
                    true))
        .defaultIfEmpty(new Caller.Anonymous())
        .onErrorResume(Refused.class, unavailable -> Mono.just(new Caller.Unknowable(unavailable)));
  }
}
