package dev.gatehouse.idp.saml.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.xml.XmlEscapers;
import java.security.PrivateKey;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import javax.xml.XMLConstants;
import org.apache.xml.security.encryption.XMLCipher;
import org.apache.xml.security.exceptions.XMLSecurityException;
import org.apache.xml.security.keys.KeyInfo;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;

/** Encrypts and decrypts assertions with Santuario: AES, under a key that RSA-OAEP carries. */
final class Encryption {
  static final ImmutableList<String> CIPHERS =
      ImmutableList.of(
          XMLCipher.AES_256_GCM, XMLCipher.AES_128_GCM, XMLCipher.AES_256, XMLCipher.AES_128);

  private static final ImmutableSet<String> CARRIERS =
      ImmutableSet.of(XMLCipher.RSA_OAEP, XMLCipher.RSA_OAEP_11);

  private Encryption() {}

  /** Puts an EncryptedAssertion in the assertion's place. */
  static void encrypt(Element assertion, Partner partner) {
    String algorithm =
        CIPHERS.stream().filter(partner.ciphers()::contains).findFirst().orElse(CIPHERS.get(0));
    Element wrapper = Xml.add((Element) assertion.getParentNode(), "saml:EncryptedAssertion");
    wrapper.appendChild(assertion);
    try {
      KeyGenerator generator = KeyGenerator.getInstance("AES");
      generator.init(algorithm.contains("128") ? 128 : 256);
      SecretKey key = generator.generateKey();
      XMLCipher carrier = XMLCipher.getInstance(XMLCipher.RSA_OAEP);
      carrier.init(XMLCipher.WRAP_MODE, partner.encryptionKeys().get(0).getPublicKey());
      KeyInfo info = new KeyInfo(assertion.getOwnerDocument());
      info.add(carrier.encryptKey(assertion.getOwnerDocument(), key));
      XMLCipher cipher = XMLCipher.getInstance(algorithm);
      cipher.init(XMLCipher.ENCRYPT_MODE, key);
      cipher.getEncryptedData().setKeyInfo(info);
      cipher.doFinal(assertion.getOwnerDocument(), assertion, false);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * The one element inside, in a document of its own. It is as little trusted as what came around
   * it.
   */
  static Element decrypt(Element wrapper, PrivateKey own) {
    Element data = Xml.one(wrapper, "xenc:EncryptedData");
    String algorithm = Xml.one(data, "xenc:EncryptionMethod").getAttribute("Algorithm");
    Element carried =
        Xml.optional(data, "ds:KeyInfo")
            .flatMap(info -> Xml.optional(info, "xenc:EncryptedKey"))
            .orElseGet(() -> Xml.one(wrapper, "xenc:EncryptedKey"));
    SamlRefusal.unless(
        CIPHERS.contains(algorithm)
            && CARRIERS.contains(
                Xml.one(carried, "xenc:EncryptionMethod").getAttribute("Algorithm")),
        "its assertion is not encrypted with AES and RSA-OAEP; have the provider use those");
    SamlRefusal.unless(
        Xml.count(wrapper, "xenc:CipherReference") == 0,
        "its encrypted data lies at another address");
    byte[] plain;
    try {
      XMLCipher carrier = XMLCipher.getInstance();
      carrier.init(XMLCipher.UNWRAP_MODE, own);
      XMLCipher cipher = XMLCipher.getInstance();
      cipher.init(
          XMLCipher.DECRYPT_MODE, carrier.decryptKey(carrier.loadEncryptedKey(carried), algorithm));
      plain = cipher.decryptToByteArray(data);
    } catch (XMLSecurityException | RuntimeException e) {
      throw new SamlRefusal(
          "its assertion cannot be decrypted; give the provider Gatehouse's current metadata");
    }
    String fragment = new String(plain, UTF_8).replaceFirst("^\ufeff?<\\?xml[^>]*>", "");
    Element root =
        Xml.parse(
            ("<decrypted" + namespaces(wrapper) + ">" + fragment + "</decrypted>").getBytes(UTF_8),
            Xml.LARGEST_MESSAGE);
    SamlRefusal.unless(
        Xml.count(root, "saml:Assertion") + Xml.count(root, "saml:EncryptedAssertion") == 1,
        "it does not decrypt to exactly one assertion");
    return Xml.one(root, "saml:Assertion");
  }

  /** Encrypted XML can use the prefixes that were declared around it. */
  private static String namespaces(Element wrapper) {
    Map<String, String> declared = new TreeMap<>();
    for (org.w3c.dom.Node node = wrapper; node instanceof Element; node = node.getParentNode()) {
      NamedNodeMap attributes = node.getAttributes();
      IntStream.range(0, attributes.getLength())
          .mapToObj(attributes::item)
          .filter(one -> XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(one.getNamespaceURI()))
          .forEach(one -> declared.putIfAbsent(one.getNodeName(), one.getNodeValue()));
    }
    return declared.entrySet().stream()
        .map(
            one ->
                " "
                    + one.getKey()
                    + "=\""
                    + XmlEscapers.xmlAttributeEscaper().escape(one.getValue())
                    + '"')
        .collect(Collectors.joining());
  }
}
