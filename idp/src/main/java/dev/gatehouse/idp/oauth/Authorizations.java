package dev.gatehouse.idp.oauth;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.gatehouse.config.Secrets;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.server.authorization.OAuth2Authorization;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationCode;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;

/** Codes and tokens that are in use, in bounded memory. The library's own store has no bound. */
final class Authorizations implements OAuth2AuthorizationService {
  private static final int MAX_AUTHORIZATIONS = 10_000;
  private static final int MAX_PER_PERSON = 200;
  private static final Duration LIFE = Clients.CODE_LIFE.plus(Clients.ACCESS_TOKEN_LIFE);

  private final Map<String, String> idsByToken = new ConcurrentHashMap<>();
  private final Cache<String, OAuth2Authorization> byId =
      Caffeine.newBuilder()
          .maximumSize(MAX_AUTHORIZATIONS)
          .expireAfterWrite(LIFE)
          .executor(Runnable::run)
          .removalListener(this::unindex)
          .build();

  /** Each person's latest ids, oldest first, so that one person cannot crowd out the others. */
  private final Cache<String, Set<String>> idsByPerson =
      Caffeine.newBuilder().maximumSize(MAX_AUTHORIZATIONS).expireAfterAccess(LIFE).build();

  @Override
  public synchronized void save(OAuth2Authorization authorization) {
    Set<String> own =
        idsByPerson.get(authorization.getPrincipalName(), unused -> new LinkedHashSet<>());
    if (own.add(authorization.getId()) && own.size() > MAX_PER_PERSON) {
      String oldest = own.iterator().next();
      own.remove(oldest);
      byId.invalidate(oldest);
    }
    keys(authorization).forEach(key -> idsByToken.put(key, authorization.getId()));
    byId.put(authorization.getId(), authorization);
  }

  private void unindex(
      @Nullable String id, @Nullable OAuth2Authorization gone, RemovalCause cause) {
    if (gone != null && cause != RemovalCause.REPLACED) {
      keys(gone).forEach(idsByToken::remove);
    }
  }

  private static Stream<String> keys(OAuth2Authorization authorization) {
    return Stream.concat(
        Stream.ofNullable(authorization.getToken(OAuth2AuthorizationCode.class))
            .map(code -> key("code", code.getToken().getTokenValue())),
        Stream.ofNullable(authorization.getAccessToken())
            .map(token -> key("access_token", token.getToken().getTokenValue())));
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
    String id = type == null ? null : idsByToken.get(key(type.getValue(), token));
    return id == null ? null : findById(id);
  }

  private static String key(String type, String token) {
    return Secrets.digest(type + " " + token);
  }
}
