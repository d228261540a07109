package dev.gatehouse.idp.saml;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import dev.gatehouse.config.keys.Credential;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.core.IdpContext;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** Our SAML keys. Partners copy their certificates, so they do not rotate by themselves. */
final class OwnKeys {
  private static final Duration LIFE = Duration.ofDays(10 * 365);

  private final IdpContext context;
  private final Map<String, Credential> stored = new ConcurrentHashMap<>();

  OwnKeys(IdpContext context) {
    this.context = context;
  }

  Credential signing() {
    return key("signing");
  }

  Credential encryption() {
    return key("encryption");
  }

  private Credential key(String purpose) {
    Credential configured = context.idp().samlKey();
    return configured != null ? configured : stored.computeIfAbsent(purpose, this::load);
  }

  private Credential load(String purpose) {
    Store store = context.store();
    String query = "SELECT sealed_jwk FROM saml_keys WHERE purpose = ?";
    try {
      if (store.texts(query, purpose).isEmpty()) {
        store
            .sql(
                "INSERT INTO saml_keys VALUES (?, ?) ON CONFLICT DO NOTHING",
                purpose,
                store.cipher().seal("saml " + purpose, generate(purpose).toJSONString()))
            .update();
      }
      RSAKey key =
          RSAKey.parse(
              store
                  .cipher()
                  .open("saml " + purpose, store.texts(query, purpose).get(0))
                  .orElse(""));
      return new Credential(key.getParsedX509CertChain(), key.toPrivateKey());
    } catch (JOSEException | java.text.ParseException | OperatorCreationException | IOException e) {
      throw new IllegalStateException(
          "the SAML " + purpose + " key cannot be made, or is damaged in the store", e);
    }
  }

  private RSAKey generate(String purpose)
      throws JOSEException, OperatorCreationException, IOException {
    RSAKey key = new RSAKeyGenerator(2048).generate();
    X500Principal name = new X500Principal("CN=Gatehouse SAML " + purpose);
    Instant start = context.now().minus(Duration.ofDays(1));
    byte[] certificate =
        new JcaX509v3CertificateBuilder(
                name,
                BigInteger.valueOf(context.millis()),
                Date.from(start),
                Date.from(start.plus(LIFE)),
                name,
                key.toPublicKey())
            .build(new JcaContentSignerBuilder("SHA256withRSA").build(key.toPrivateKey()))
            .getEncoded();
    return new RSAKey.Builder(key)
        .x509CertChain(List.of(com.nimbusds.jose.util.Base64.encode(certificate)))
        .build();
  }
}
