package dev.gatehouse.idp;

import com.nimbusds.jose.util.X509CertUtils;
import dev.gatehouse.config.keys.Credential;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** Keys that all tests share, as RSA keys are slow to make. */
public final class TestKeys {
  private static final KeyPair RSA_PAIR = pair("RSA", 2048);
  public static final Credential RSA = certified(RSA_PAIR, Duration.ofDays(365));
  public static final Credential OTHER_RSA = certified(pair("RSA", 2048), Duration.ofDays(365));
  public static final Credential STRANGERS_RSA = certified(pair("RSA", 2048), Duration.ofDays(365));
  public static final Credential EC = certified(pair("EC", 256), Duration.ofDays(365));

  private TestKeys() {}

  /** The key of {@link #RSA} in another certificate, which ends after this time. */
  public static Credential lasting(Duration life) {
    return certified(RSA_PAIR, life);
  }

  public static String pem(Credential credential) {
    return X509CertUtils.toPEMString(credential.chain().get(0));
  }

  public static String sha1Thumbprint(Credential credential) throws GeneralSecurityException {
    return HexFormat.of()
        .withUpperCase()
        .formatHex(
            MessageDigest.getInstance("SHA-1").digest(credential.chain().get(0).getEncoded()));
  }

  private static KeyPair pair(String algorithm, int bits) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
      generator.initialize(bits);
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Credential certified(KeyPair pair, Duration life) {
    X500Principal name = new X500Principal("CN=test");
    Instant now = Instant.now();
    String algorithm =
        pair.getPublic().getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA";
    try {
      return new Credential(
          List.of(
              new JcaX509CertificateConverter()
                  .getCertificate(
                      new JcaX509v3CertificateBuilder(
                              name,
                              BigInteger.ONE,
                              Date.from(now.minus(Duration.ofDays(1))),
                              Date.from(now.plus(life)),
                              name,
                              pair.getPublic())
                          .build(new JcaContentSignerBuilder(algorithm).build(pair.getPrivate())))),
          pair.getPrivate());
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }
}
