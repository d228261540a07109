package dev.gatehouse.gateway.session;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.SetMultimap;
import dev.gatehouse.config.Secrets;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The live sessions, by their cookie. They outlive reloads, and are bounded in all and for each
 * person.
 */
public final class Sessions {
  private static final int MAX_SESSIONS = 200_000;
  static final int MAX_PER_PERSON = 1_000;

  private final Cache<String, Session> byId;

  /** Each person's session ids, oldest first. */
  private final SetMultimap<String, String> idsBySubject =
      Multimaps.synchronizedSetMultimap(LinkedHashMultimap.create());

  public Sessions(StatsCounter counts) {
    this.byId =
        Caffeine.newBuilder()
            .maximumSize(MAX_SESSIONS)
            .recordStats(() -> counts)
            .executor(Runnable::run)
            .removalListener(this::forget)
            .build();
  }

  private void forget(@Nullable String id, @Nullable Session session, RemovalCause cause) {
    if (session != null) {
      idsBySubject.remove(session.identity().subject(), id);
    }
  }

  /** Stores a session under a new id, which it returns. */
  public String start(Session session) {
    String id = Secrets.token();
    idsBySubject.put(session.identity().subject(), id);
    byId.put(id, session);
    List<String> ids = idsOf(session.identity().subject());
    byId.invalidateAll(ids.subList(0, Math.max(0, ids.size() - MAX_PER_PERSON)));
    return id;
  }

  @Nullable Session find(String id) {
    return byId.getIfPresent(id);
  }

  void end(String id) {
    byId.invalidate(id);
  }

  /** Ends the sessions, in every application, that came from the same sign-in at the provider. */
  public void endRelated(String subject, @Nullable String providerSession) {
    for (String id : idsOf(subject)) {
      Session other = byId.policy().getIfPresentQuietly(id);
      if (other != null && Objects.equals(other.identity().providerSession(), providerSession)) {
        end(id);
      }
    }
  }

  void endIf(Predicate<Session> condition) {
    byId.asMap().values().removeIf(condition);
  }

  public long count() {
    return byId.estimatedSize();
  }

  private List<String> idsOf(String subject) {
    synchronized (idsBySubject) {
      return List.copyOf(idsBySubject.get(subject));
    }
  }
}
