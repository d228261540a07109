package dev.gatehouse.idp.saml.wire;

import com.nimbusds.jose.util.X509CertUtils;
import dev.gatehouse.config.idp.NameFormat;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/** Reads partners' metadata, and writes our own. */
public final class Metadata {
  static final String POST = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST";

  private static final String REDIRECT = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect";
  private static final String PROTOCOL = "urn:oasis:names:tc:SAML:2.0:protocol";
  private static final int LARGEST = 1 << 20;

  private Metadata() {}

  public static Partner readProvider(byte[] xml) {
    Partner provider = read(xml, "md:IDPSSODescriptor", "md:SingleSignOnService");
    SamlRefusal.unless(!provider.signingKeys().isEmpty(), "it has no signing certificate");
    return provider;
  }

  public static Partner readApplication(byte[] xml) {
    return read(xml, "md:SPSSODescriptor", "md:AssertionConsumerService");
  }

  private static Partner read(byte[] xml, String roleName, String service) {
    Element root = Xml.parse(xml, LARGEST);
    List<Element> roles =
        (Xml.is(root, "md:EntitiesDescriptor")
                ? Xml.children(root, "md:EntityDescriptor")
                : List.of(root))
            .stream()
                .flatMap(entity -> Xml.children(entity, roleName).stream())
                .filter(role -> role.getAttribute("protocolSupportEnumeration").contains(PROTOCOL))
                .toList();
    SamlRefusal.unless(
        roles.size() == 1,
        "it must have exactly one "
            + roleName.substring(3)
            + " for SAML 2.0, and has "
            + roles.size());
    Element role = roles.get(0);
    Element entity = (Element) role.getParentNode();
    SamlRefusal.unless(!entity.getAttribute("entityID").isBlank(), "it has no entityID");
    boolean isApplication = service.contains("Consumer");
    List<Partner.Endpoint> signIn =
        endpoints(role, service).stream()
            .filter(endpoint -> endpoint.post() || !isApplication)
            .toList();
    SamlRefusal.unless(
        !signIn.isEmpty(),
        "it has no "
            + service.substring(3)
            + " with the "
            + (isApplication ? "POST" : "Redirect or POST")
            + " binding; the artifact binding is not supported");
    return new Partner(
        entity.getAttribute("entityID").strip(),
        keys(role, "signing"),
        keys(role, "encryption").stream()
            .filter(key -> key.getPublicKey() instanceof RSAPublicKey)
            .toList(),
        Xml.children(role, "md:KeyDescriptor").stream()
            .flatMap(key -> Xml.children(key, "md:EncryptionMethod").stream())
            .map(method -> method.getAttribute("Algorithm"))
            .collect(Collectors.toSet()),
        signIn,
        endpoints(role, "md:SingleLogoutService"),
        Xml.isTrue(role, "AuthnRequestsSigned"),
        Xml.children(role, "md:NameIDFormat").stream().map(Xml::text).toList(),
        Stream.of(root, entity, role)
            .flatMap(element -> Xml.time(element, "validUntil").stream())
            .min(Comparator.naturalOrder())
            .orElse(Instant.MAX));
  }

  private static List<Partner.Endpoint> endpoints(Element role, String name) {
    return Xml.children(role, name).stream()
        .filter(service -> Set.of(POST, REDIRECT).contains(service.getAttribute("Binding")))
        .sorted(
            Comparator.comparing(
                service ->
                    Xml.isTrue(service, "isDefault")
                        ? 0
                        : service.hasAttribute("isDefault") ? 2 : 1))
        .map(
            service ->
                new Partner.Endpoint(
                    service.getAttribute("Binding").equals(POST),
                    address(service, "Location"),
                    address(
                        service,
                        service.hasAttribute("ResponseLocation") ? "ResponseLocation" : "Location"),
                    service.getAttribute("index")))
        .toList();
  }

  private static String address(Element service, String attribute) {
    String address = service.getAttribute(attribute).strip();
    SamlRefusal.unless(
        address.matches("https?://[!-~&&[^#]]+"),
        "the "
            + attribute
            + " of its "
            + service.getLocalName()
            + " is not an http or https address");
    return address;
  }

  private static List<X509Certificate> keys(Element role, String use) {
    return Xml.children(role, "md:KeyDescriptor").stream()
        .filter(key -> !key.hasAttribute("use") || key.getAttribute("use").equals(use))
        .flatMap(key -> Xml.children(Xml.one(key, "ds:KeyInfo"), "ds:X509Data").stream())
        // Any others are of its authorities, whose keys must not count.
        .flatMap(data -> Xml.children(data, "ds:X509Certificate").stream().limit(1))
        .map(Metadata::certificate)
        .toList();
  }

  private static X509Certificate certificate(Element element) {
    X509Certificate certificate = X509CertUtils.parse(Xml.base64(Xml.text(element)));
    if (certificate == null
        || (certificate.getPublicKey() instanceof RSAPublicKey rsa
            && rsa.getModulus().bitLength() < 2048)) {
      throw new SamlRefusal(
          "one of its certificates is damaged, or has an RSA key of fewer than 2048 bits");
    }
    return certificate;
  }

  public static byte[] writeProvider(
      String entityId, String signIn, String logout, X509Certificate signing) {
    Element entity = Xml.root("md:EntityDescriptor", "entityID", entityId);
    Element role = Xml.add(entity, "md:IDPSSODescriptor", "protocolSupportEnumeration", PROTOCOL);
    addKey(role, "signing", signing);
    addService(role, "md:SingleLogoutService", logout);
    Stream.of(NameFormat.values())
        .forEach(format -> Xml.addText(role, "md:NameIDFormat", format.uri()));
    addService(role, "md:SingleSignOnService", signIn);
    return Xml.bytes(entity);
  }

  public static byte[] writeApplication(
      String entityId,
      String assertions,
      String logout,
      X509Certificate signing,
      X509Certificate encryption) {
    Element entity = Xml.root("md:EntityDescriptor", "entityID", entityId);
    Element role =
        Xml.add(
            entity,
            "md:SPSSODescriptor",
            "protocolSupportEnumeration",
            PROTOCOL,
            "AuthnRequestsSigned",
            "true",
            "WantAssertionsSigned",
            "true");
    addKey(role, "signing", signing);
    Element key = addKey(role, "encryption", encryption);
    Encryption.CIPHERS.forEach(cipher -> Xml.add(key, "md:EncryptionMethod", "Algorithm", cipher));
    addService(role, "md:SingleLogoutService", logout);
    Xml.addText(role, "md:NameIDFormat", NameFormat.PERSISTENT.uri());
    Xml.add(
        role,
        "md:AssertionConsumerService",
        "Binding",
        POST,
        "Location",
        assertions,
        "index",
        "0",
        "isDefault",
        "true");
    return Xml.bytes(entity);
  }

  private static void addService(Element role, String name, String location) {
    List.of(REDIRECT, POST)
        .forEach(binding -> Xml.add(role, name, "Binding", binding, "Location", location));
  }

  private static Element addKey(Element role, String use, X509Certificate certificate) {
    Element key = Xml.add(role, "md:KeyDescriptor", "use", use);
    try {
      Xml.addText(
          Xml.add(Xml.add(key, "ds:KeyInfo"), "ds:X509Data"),
          "ds:X509Certificate",
          Base64.getEncoder().encodeToString(certificate.getEncoded()));
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException(e);
    }
    return key;
  }
}
