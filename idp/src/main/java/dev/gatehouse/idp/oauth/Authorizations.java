package dev.gatehouse.idp.oauth;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gatehouse.config.Secrets;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationCode;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;

/** Codes and tokens that are in use, in bounded memory. The library's own store has no bound. */
final class Authorizations implements OAuth2AuthorizationService {
  private static final int MAX_AUTHORIZATIONS = 20_000;
  private static final Duration LIFE = Clients.CODE_LIFE.plus(Clients.ACCESS_TOKEN_LIFE);

  private final Cache<String, OAuth2Authorization> byId =
      Caffeine.newBuilder().maximumSize(MAX_AUTHORIZATIONS).expireAfterWrite(LIFE).build();
  private final Cache<String, String> idsByToken =
      Caffeine.newBuilder().maximumSize(2L * MAX_AUTHORIZATIONS).expireAfterWrite(LIFE).build();

  @Override
  public void save(OAuth2Authorization authorization) {
    byId.put(authorization.getId(), authorization);
    index("code", authorization.getToken(OAuth2AuthorizationCode.class), authorization);
    index("access_token", authorization.getAccessToken(), authorization);
  }

  private void index(
      String type,
      OAuth2Authorization.@Nullable Token<?> token,
      OAuth2Authorization authorization) {
    if (token != null) {
      idsByToken.put(key(type, token.getToken().getTokenValue()), authorization.getId());
    }
  }

  @Override
  public void remove(OAuth2Authorization authorization) {
    byId.invalidate(authorization.getId());
  }

  @Override
  public @Nullable OAuth2Authorization findById(String id) {
    return byId.getIfPresent(id);
  }

  @Override
  public @Nullable OAuth2Authorization findByToken(String token, @Nullable OAuth2TokenType type) {
    String id = type == null ? null : idsByToken.getIfPresent(key(type.getValue(), token));
    return id == null ? null : findById(id);
  }

  private static String key(String type, String token) {
    return Secrets.digest(type + " " + token);
  }
}
