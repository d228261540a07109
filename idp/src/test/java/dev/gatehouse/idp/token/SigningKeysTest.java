package dev.gatehouse.idp.token;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import dev.gatehouse.idp.TestProvider;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtClaimsSet;

class SigningKeysTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final SigningKeys keys = new SigningKeys(provider.context());

  private Jwt sign(String issuer) {
    return keys.sign("JWT", JwtClaimsSet.builder().issuer(issuer).build());
  }

  private Object signingKey() {
    return sign(ISSUER).getHeaders().get("kid");
  }

  private List<Object> published() throws Exception {
    List<JWK> all = keys.published().get(new JWKSelector(new JWKMatcher.Builder().build()), null);
    assertThat(all).noneMatch(JWK::isPrivate);
    return all.stream().<Object>map(JWK::getKeyID).toList();
  }

  @Test
  void onlyATokenOfOurIssuerAndTheExpectedTypeIsRead() {
    assertThat(keys.read("JWT", sign(ISSUER).getTokenValue())).isPresent();
    assertThat(keys.read("at+jwt", sign(ISSUER).getTokenValue())).isEmpty();
    assertThat(keys.read("JWT", sign("http://other.test").getTokenValue())).isEmpty();
  }

  @Test
  void aNewKeyIsPublishedBeforeItSignsAndTheOldOneChecksForAWeek() throws Exception {
    Object old = signingKey();
    String token = sign(ISSUER).getTokenValue();

    provider.pass(Duration.ofDays(90));
    assertThat(published()).hasSize(2).contains(old);
    assertThat(signingKey()).isEqualTo(old);
    provider.pass(Duration.ofHours(13));
    assertThat(signingKey()).isNotEqualTo(old);
    assertThat(keys.read("JWT", token)).isPresent();
    provider.pass(Duration.ofDays(7));
    assertThat(published()).containsExactly(signingKey());
    assertThat(keys.read("JWT", token)).isEmpty();
  }
}
