package dev.gatehouse.gateway.session;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import dev.gatehouse.config.Origin;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SessionsTest {
  private final Sessions sessions = new Sessions(StatsCounter.disabledStatsCounter());

  private String start(String subject) {
    return sessions.start(
        new Session(
            new Origin(true, "a", 443),
            new ProviderIdentity(subject, null, "", Map.of()),
            Instant.EPOCH));
  }

  @Test
  void onePersonCannotCrowdOutTheOthers() {
    String other = start("bob");
    List<String> ids =
        Stream.generate(() -> start("alice")).limit(Sessions.MAX_PER_PERSON + 1).toList();
    assertThat(sessions.find(ids.get(0))).isNull();
    assertThat(sessions.find(ids.get(1))).isNotNull();
    assertThat(sessions.find(other)).isNotNull();
    assertThat(sessions.count()).isEqualTo(Sessions.MAX_PER_PERSON + 1);
  }
}
