package dev.gatehouse.e2e.harness;

import com.google.common.net.InetAddresses;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.UUID;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PKCS8Generator;
import org.bouncycastle.openssl.jcajce.JcaMiscPEMGenerator;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8EncryptorBuilder;
import org.bouncycastle.openssl.jcajce.JcePEMEncryptorBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A private certificate authority. */
public final class Authority {
  private static final char[] PASSWORD = "key-pass".toCharArray();

  /** A certificate with its key. Files are protected with the password "key-pass". */
  public record Issued(X509Certificate certificate, PrivateKey key) {
    /**
     * Writes NAME.pem and NAME.key; {@code form} is plain, pkcs8 (encrypted) or openssl
     * (encrypted).
     */
    public void writePem(Path directory, String name, String form) throws Exception {
      Provider provider = KeyEncryption.PROVIDER;
      write(directory.resolve(name + ".pem"), certificate);
      write(
          directory.resolve(name + ".key"),
          switch (form) {
            case "pkcs8" ->
                new JcaPKCS8Generator(
                    key,
                    new JceOpenSSLPKCS8EncryptorBuilder(PKCS8Generator.AES_256_CBC)
                        .setProvider(provider)
                        .setPassword(PASSWORD)
                        .build());
            case "openssl" ->
                new JcaMiscPEMGenerator(
                    key,
                    new JcePEMEncryptorBuilder("AES-256-CBC")
                        .setProvider(provider)
                        .build(PASSWORD));
            default -> new JcaPKCS8Generator(key, null);
          });
    }

    public void writePkcs12(Path file) throws Exception {
      try (OutputStream out = Files.newOutputStream(file)) {
        store().store(out, PASSWORD);
      }
    }

    KeyStore store() throws Exception {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      store.setKeyEntry("own", key, PASSWORD, new Certificate[] {certificate});
      return store;
    }
  }

  private final X500Name name = new X500Name("CN=Test authority " + UUID.randomUUID());
  private final KeyPair keys = generate("EC");
  private final X509Certificate root;

  public Authority() throws Exception {
    this.root =
        sign(
            builder(name, keys)
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(true)));
  }

  public X509Certificate root() {
    return root;
  }

  public Path writeRoot(Path file) throws IOException {
    write(file, root);
    return file;
  }

  public Issued issue(String host, String algorithm) throws Exception {
    KeyPair pair = generate(algorithm);
    GeneralName subject =
        new GeneralName(
            InetAddresses.isInetAddress(host) ? GeneralName.iPAddress : GeneralName.dNSName, host);
    return new Issued(
        sign(
            builder(new X500Name("CN=" + host), pair)
                .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(subject))),
        pair.getPrivate());
  }

  /**
   * A context that trusts this authority and, unless {@code own} is null, shows that certificate.
   */
  public SSLContext context(Issued own) throws Exception {
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    trusted.setCertificateEntry("root", root);
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    KeyManagerFactory identity = KeyManagerFactory.getInstance("PKIX");
    identity.init(own == null ? trusted : own.store(), PASSWORD);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(identity.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  private JcaX509v3CertificateBuilder builder(X500Name subject, KeyPair pair) {
    Instant now = Instant.now();
    return new JcaX509v3CertificateBuilder(
        name,
        new BigInteger(63, new SecureRandom()),
        Date.from(now.minusSeconds(60)),
        Date.from(now.plus(Duration.ofDays(1))),
        subject,
        pair.getPublic());
  }

  private X509Certificate sign(X509v3CertificateBuilder builder) throws Exception {
    return new JcaX509CertificateConverter()
        .getCertificate(
            builder.build(new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate())));
  }

  private static KeyPair generate(String algorithm) throws NoSuchAlgorithmException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    generator.initialize(algorithm.equals("EC") ? 256 : algorithm.equals("RSA") ? 2048 : 255);
    return generator.generateKeyPair();
  }

  private static void write(Path file, Object block) throws IOException {
    try (JcaPEMWriter writer = new JcaPEMWriter(Files.newBufferedWriter(file))) {
      writer.writeObject(block);
    }
  }

  /**
   * Loaded only when a key is written. The fuzz targets run on the jar, where this provider has
   * another name.
   */
  private static final class KeyEncryption {
    static final Provider PROVIDER = new BouncyCastleProvider();
  }
}
