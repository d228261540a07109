package dev.gatehouse.config.keys;

import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Reads a certificate with its key, from PEM files or from one PKCS#12 file. */
public final class CredentialReader {
  private CredentialReader() {}

  public static Optional<Credential> read(Section section, boolean required) {
    char[] password = section.get("password").text().orElse("").toCharArray();
    Value pkcs12 = section.get("pkcs12");
    boolean pem = section.get("certificate").isPresent() || section.get("key").isPresent();
    if (pem && pkcs12.isPresent()) {
      pkcs12.keyError("give either pkcs12, or certificate and key");
      return Optional.empty();
    }
    Optional<Credential> credential =
        pem || (required && !pkcs12.isPresent())
            ? fromPem(section, password)
            : pkcs12.file(content -> KeyFiles.pkcs12(content, password));
    credential
        .map(c -> c.chain().get(0).getNotAfter().toInstant())
        .filter(end -> end.isBefore(Instant.now()))
        .ifPresent(end -> section.warning("this certificate expired at " + end + "; renew it"));
    return credential;
  }

  private static Optional<Credential> fromPem(Section section, char[] password) {
    Optional<List<X509Certificate>> chain =
        section.require("certificate", "shop.pem").file(KeyFiles::certificates);
    Value keyFile = section.require("key", "shop.key");
    Optional<PrivateKey> key = keyFile.file(content -> KeyFiles.privateKey(content, password));
    if (chain.isEmpty() || key.isEmpty()) {
      return Optional.empty();
    }
    if (!KeyFiles.belongTogether(chain.get().get(0), key.get())) {
      keyFile.error(
          "this key does not belong to the first certificate in the file; check both, and put the server's own certificate first");
    }
    return Optional.of(new Credential(chain.get(), key.get()));
  }
}
