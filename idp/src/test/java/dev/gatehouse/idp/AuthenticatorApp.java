package dev.gatehouse.idp;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.BaseEncoding;
import com.google.common.primitives.Longs;
import dev.gatehouse.idp.core.Endpoints;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Written from RFC 6238, so that it shares no code with the product. */
public record AuthenticatorApp(String secret, List<String> recoveryCodes) {
  public static AuthenticatorApp scan(Reply page) {
    return new AuthenticatorApp(
        page.all("id=\"secret\">([A-Z2-7 ]+)<").get(0).replace(" ", ""), List.of());
  }

  /** Adds a first factor, and moves the clock on to its next code. */
  public static AuthenticatorApp enrol(TestProvider provider, TestBrowser person)
      throws GeneralSecurityException {
    Reply page = person.navigate(ISSUER + Endpoints.ENROL);
    AuthenticatorApp app = scan(page);
    Reply codes = person.submit(page, "code", app.code(provider.now()));
    assertThat(codes.body()).contains("Save your recovery codes");
    provider.pass(Duration.ofSeconds(30));
    return new AuthenticatorApp(app.secret, codes.all("<code>([A-Z-]{19})</code>"));
  }

  public String code(Instant time) throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA1");
    mac.init(new SecretKeySpec(BaseEncoding.base32().decode(secret), "HmacSHA1"));
    byte[] hash = mac.doFinal(Longs.toByteArray(time.getEpochSecond() / 30));
    return "%06d".formatted((ByteBuffer.wrap(hash).getInt(hash[19] & 15) & 0x7fffffff) % 1_000_000);
  }
}
