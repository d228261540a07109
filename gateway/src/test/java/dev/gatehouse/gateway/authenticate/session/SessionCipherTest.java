package dev.gatehouse.gateway.authenticate.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import com.nimbusds.jose.CompressionAlgorithm;
import com.nimbusds.jose.EncryptionMethod;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWEAlgorithm;
import com.nimbusds.jose.JWEHeader;
import com.nimbusds.jose.JWEObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.DirectEncrypter;
import org.junit.jupiter.api.Test;

class SessionCipherTest {
  private static String sealed(CompressionAlgorithm compression) throws JOSEException {
    JWEObject object =
        new JWEObject(
            new JWEHeader.Builder(JWEAlgorithm.DIR, EncryptionMethod.A128CBC_HS256)
                .compressionAlgorithm(compression)
                .build(),
            new Payload("{}"));
    object.encrypt(
        new DirectEncrypter(
            Hashing.hmacSha256("gatehouse secret".getBytes(UTF_8))
                .hashString("state cookie", UTF_8)
                .asBytes()));
    return object.serialize();
  }

  @Test
  void aSealOpensOnlyForItsPurposeAndCookieAndIsNeverInflated() throws JOSEException {
    SessionCipher cipher = new SessionCipher("secret");

    assertThat(cipher.open("state", "cookie", sealed(null))).isPresent();
    assertThat(cipher.open("session", "cookie", sealed(null))).isEmpty();
    assertThat(cipher.open("state", "other", sealed(null))).isEmpty();
    assertThat(cipher.open("state", "cookie", sealed(CompressionAlgorithm.DEF))).isEmpty();
  }
}
