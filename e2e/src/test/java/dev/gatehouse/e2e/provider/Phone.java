package dev.gatehouse.e2e.provider;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.BaseEncoding;
import com.google.common.primitives.Longs;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** An authenticator app, written from RFC 6238 so that it shares no code with the product. */
record Phone(String secret, List<String> recoveryCodes) {

  /** Scans an enrolment page. */
  static Phone scan(String page) {
    return new Phone(all("id=\"secret\">([A-Z2-7 ]+)<", page).get(0).replace(" ", ""), List.of());
  }

  /** Enrols on the page, and ends on the page with the recovery codes. */
  static Phone enrol(Visitor person, Reply page, Instant now) throws Exception {
    Phone phone = scan(page.body());
    Reply codes = person.submit(page, "code=" + phone.code(now));
    assertThat(codes.body()).contains("Save your recovery codes");
    return new Phone(phone.secret, all("<code>([A-Z-]{19})</code>", codes.body()));
  }

  static List<String> all(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1)).toList();
  }

  String code(Instant time) throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA1");
    mac.init(new SecretKeySpec(BaseEncoding.base32().decode(secret), "HmacSHA1"));
    byte[] hash = mac.doFinal(Longs.toByteArray(time.getEpochSecond() / 30));
    return "%06d".formatted((ByteBuffer.wrap(hash).getInt(hash[19] & 15) & 0x7fffffff) % 1_000_000);
  }
}
