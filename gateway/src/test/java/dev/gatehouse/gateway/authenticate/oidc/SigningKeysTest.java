package dev.gatehouse.gateway.authenticate.oidc;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

class SigningKeysTest {
  @Test
  void onlySoManyTokensWaitForAnUnknownKey() {
    SigningKeys keys = new SigningKeys(Mono.never(), InstantSource.system());
    JWSHeader unknown = new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("made up").build();

    assertThat(Stream.generate(() -> keys.forHeader(unknown).toFuture()).limit(300))
        .filteredOn(CompletableFuture::isCompletedExceptionally)
        .hasSize(300 - 256);
  }
}
