package dev.gatehouse.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.event.Level;
import reactor.netty.channel.AbortedException;

class LateFailuresTest {
  @Test
  void aClosedConnectionIsNoErrorAndAnythingElseIs() {
    assertThat(
            Stream.of(
                    new IOException(), new AbortedException("closed"), new IllegalStateException())
                .map(LateFailures::levelOf))
        .containsExactly(Level.DEBUG, Level.DEBUG, Level.ERROR);
  }
}
