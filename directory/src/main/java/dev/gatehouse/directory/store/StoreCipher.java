package dev.gatehouse.directory.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import com.nimbusds.jose.EncryptionMethod;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWEAlgorithm;
import com.nimbusds.jose.JWEHeader;
import com.nimbusds.jose.JWEObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.DirectDecrypter;
import com.nimbusds.jose.crypto.DirectEncrypter;
import java.util.Optional;

/** Encrypts and digests with keys that follow from one secret. */
public final class StoreCipher {
  private final byte[] sealingKey;
  private final HashFunction digests;

  StoreCipher(String secret) {
    HashFunction derivation = Hashing.hmacSha256(secret.getBytes(UTF_8));
    this.sealingKey = derivation.hashString("store sealing", UTF_8).asBytes();
    this.digests = Hashing.hmacSha256(derivation.hashString("store digests", UTF_8).asBytes());
  }

  /**
   * A JWE that opens only for the same {@code purpose}, so that it cannot be moved to another row.
   */
  public String seal(String purpose, String text) {
    JWEObject sealed =
        new JWEObject(
            new JWEHeader.Builder(JWEAlgorithm.DIR, EncryptionMethod.A256GCM)
                .keyID(digest(purpose))
                .build(),
            new Payload(text));
    try {
      sealed.encrypt(new DirectEncrypter(sealingKey));
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
    return sealed.serialize();
  }

  /** Empty if it was sealed with another key or purpose, or has been changed. */
  public Optional<String> open(String purpose, String sealed) {
    try {
      JWEObject object = JWEObject.parse(sealed);
      if (!digest(purpose).equals(object.getHeader().getKeyID())) {
        return Optional.empty();
      }
      object.decrypt(new DirectDecrypter(sealingKey));
      return Optional.of(object.getPayload().toString());
    } catch (java.text.ParseException | JOSEException | RuntimeException notOurs) {
      return Optional.empty();
    }
  }

  /** An HMAC. Without the key, even a short code cannot be found from it by trying them all. */
  public String digest(String text) {
    return BaseEncoding.base64Url().omitPadding().encode(digests.hashString(text, UTF_8).asBytes());
  }
}
