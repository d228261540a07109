package dev.gatehouse.idp.saml.wire;

import com.google.common.base.CharMatcher;
import org.w3c.dom.Element;

/**
 * How a person is known between two partners. It is stored as JSON. All but {@code value} can be
 * empty.
 */
public record NameId(String value, String format, String qualifier, String partnerQualifier) {
  static NameId in(Element parent) {
    SamlRefusal.unless(
        Xml.children(parent, "saml:EncryptedID").isEmpty(),
        "its NameID is encrypted by itself; have the partner send it plain, or encrypt the whole assertion");
    Element name =
        Xml.optional(parent, "saml:NameID")
            .orElseThrow(
                () -> new SamlRefusal("it has no NameID; add a rule for one at the partner"));
    String value = Xml.text(name);
    // Trimmed, it could be someone else's.
    SamlRefusal.unless(
        value.equals(name.getTextContent()), "its NameID starts or ends with white space");
    SamlRefusal.unless(
        !value.isEmpty()
            && value.length() <= 256
            && CharMatcher.javaIsoControl().matchesNoneOf(value),
        "its NameID is empty, longer than 256 characters, or has a control character");
    return new NameId(
        value,
        name.getAttribute("Format"),
        name.getAttribute("NameQualifier"),
        name.getAttribute("SPNameQualifier"));
  }

  void addTo(Element parent) {
    Xml.addText(
        parent,
        "saml:NameID",
        value,
        "Format",
        format,
        "NameQualifier",
        qualifier,
        "SPNameQualifier",
        partnerQualifier);
  }
}
