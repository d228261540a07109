package dev.gatehouse.config.keys;

import com.google.common.hash.Hashing;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.List;

/** The names by which an assertion points to a certificate. */
public final class Thumbprints {
  private Thumbprints() {}

  /** SHA-256 and SHA-1, in lower-case hex. They only pick a key; a signature does the proving. */
  @SuppressWarnings("deprecation") // Windows and EmpowerID name certificates by SHA-1.
  public static List<String> of(X509Certificate certificate) {
    try {
      byte[] encoded = certificate.getEncoded();
      return List.of(
          Hashing.sha256().hashBytes(encoded).toString(),
          Hashing.sha1().hashBytes(encoded).toString());
    } catch (CertificateEncodingException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
