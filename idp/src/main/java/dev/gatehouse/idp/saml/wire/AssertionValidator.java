package dev.gatehouse.idp.saml.wire;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ListMultimap;
import java.security.PrivateKey;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.w3c.dom.Element;

/**
 * Accepts or refuses assertions. All that it returns is read from an element that a verified
 * signature covers.
 */
public final class AssertionValidator {
  private static final Duration LIFE = Duration.ofMinutes(10);
  private static final Duration LIFE_FOR_TOKENS = Duration.ofMinutes(5);
  private static final String X509_CONTEXT = "urn:oasis:names:tc:SAML:2.0:ac:classes:X509";

  /** Who we are to a provider. */
  public record Recipient(String entityId, String address, PrivateKey decryptionKey) {}

  private AssertionValidator() {}

  /** A provider's answer to a sign-in. */
  public static Assertion ofResponse(IncomingMessage message, PartnerTrust trust, Recipient us) {
    Element response = message.root;
    int assertions =
        Xml.count(response, "saml:Assertion") + Xml.count(response, "saml:EncryptedAssertion");
    boolean responseIsSigned = message.open("samlp:Response", trust, us.address());
    trust.checkHead(response, LIFE);
    SamlRefusal.unless(
        !responseIsSigned || !Xml.children(response, "saml:Issuer").isEmpty(),
        "it is signed, but has no Issuer");
    SamlRefusal.unless(
        message.failure().isEmpty(),
        "the provider did not sign the person in: " + message.failure());
    SamlRefusal.unless(
        assertions == 1, "it has " + assertions + " assertions, and must have exactly one");
    Element assertion =
        Xml.optional(response, "saml:EncryptedAssertion")
            .map(wrapper -> Encryption.decrypt(wrapper, us.decryptionKey()))
            .orElseGet(() -> Xml.one(response, "saml:Assertion"));
    boolean assertionIsSigned = Signatures.verify(assertion, trust);
    SamlRefusal.unless(
        responseIsSigned || assertionIsSigned,
        "neither it nor its assertion is signed; have the provider sign one of them");
    Instant stale = trust.checkHead(assertion, LIFE);
    SamlRefusal.unless(
        checkConditions(Xml.one(assertion, "saml:Conditions"), trust, List.of(us.entityId())),
        "its assertion names no audience, and must name \"" + us.entityId() + '"');
    Element subject = Xml.one(assertion, "saml:Subject");
    String inResponseTo = confirmation(subject, trust, us).getAttribute("InResponseTo");
    SamlRefusal.unless(
        response.getAttribute("InResponseTo").equals(inResponseTo),
        "it and its assertion differ in InResponseTo");
    Element statement = Xml.one(assertion, "saml:AuthnStatement");
    Instant authenticated =
        Xml.time(statement, "AuthnInstant")
            .orElseThrow(() -> new SamlRefusal("its AuthnStatement has no AuthnInstant"));
    trust.requireWithin(
        "session", authenticated, Xml.time(statement, "SessionNotOnOrAfter").orElse(Instant.MAX));
    return new Assertion(
        assertion.getAttribute("ID"),
        stale,
        inResponseTo,
        NameId.in(subject),
        statement.getAttribute("SessionIndex"),
        authenticated,
        attributes(assertion));
  }

  /** Whether they restrict the audience. Each restriction must name one of {@code ours}. */
  private static boolean checkConditions(
      Element conditions, PartnerTrust trust, List<String> ours) {
    trust.checkWindow(conditions);
    for (Element condition : Xml.elements(conditions.getChildNodes())) {
      if (Xml.is(condition, "saml:AudienceRestriction")) {
        List<String> audiences =
            Xml.children(condition, "saml:Audience").stream().map(Xml::text).toList();
        SamlRefusal.unless(
            !Collections.disjoint(audiences, ours),
            "its Audience is " + audiences + ", and must be \"" + ours.get(0) + '"');
      } else {
        SamlRefusal.unless(
            Xml.is(condition, "saml:OneTimeUse"),
            "it has a condition that Gatehouse cannot honour: " + condition.getLocalName());
      }
    }
    return !Xml.children(conditions, "saml:AudienceRestriction").isEmpty();
  }

  private static Element confirmation(Element subject, PartnerTrust trust, Recipient us) {
    List<Element> bearers =
        Xml.children(subject, "saml:SubjectConfirmation").stream()
            .filter(one -> one.getAttribute("Method").equals(Messages.BEARER))
            .toList();
    SamlRefusal.unless(
        bearers.size() == 1,
        "its Subject must have exactly one SubjectConfirmation with the bearer method");
    Element data = Xml.one(bearers.get(0), "saml:SubjectConfirmationData");
    PartnerTrust.expect("its Recipient", data.getAttribute("Recipient"), us.address());
    SamlRefusal.unless(
        data.hasAttribute("NotOnOrAfter"), "its SubjectConfirmationData has no NotOnOrAfter");
    trust.checkWindow(data);
    return data;
  }

  private static ListMultimap<String, String> attributes(Element assertion) {
    ListMultimap<String, String> byName = ArrayListMultimap.create();
    ListMultimap<String, String> byFriendlyName = ArrayListMultimap.create();
    for (Element statement : Xml.children(assertion, "saml:AttributeStatement")) {
      SamlRefusal.unless(
          Xml.children(statement, "saml:EncryptedAttribute").isEmpty(),
          "an attribute is encrypted by itself; have the provider encrypt the whole assertion");
      for (Element attribute : Xml.children(statement, "saml:Attribute")) {
        // Some put a NameID into a value.
        List<String> values =
            Xml.children(attribute, "saml:AttributeValue").stream()
                .map(value -> value.getTextContent())
                .filter(value -> !value.isBlank())
                .toList();
        byName.putAll(attribute.getAttribute("Name"), values);
        byFriendlyName.putAll(attribute.getAttribute("FriendlyName"), values);
      }
    }
    byFriendlyName.keySet().removeAll(byName.keySet());
    byFriendlyName.removeAll("");
    byName.putAll(byFriendlyName);
    return byName;
  }

  /**
   * For the certificate-bearer grant. {@code trustOf} gives the keys of the person whom a NameID
   * claims to be. {@code audiences} are our names, for an Audience and for a Recipient.
   */
  public static Assertion ofCertificateHolder(
      String base64, Function<String, PartnerTrust> trustOf, List<String> audiences) {
    Element assertion =
        Xml.parse(
            Xml.base64(base64.replace('-', '+').replace('_', '/').replace(' ', '+')),
            Xml.LARGEST_MESSAGE);
    SamlRefusal.unless(
        Xml.is(assertion, "saml:Assertion") && Xml.count(assertion, "saml:Assertion") == 0,
        "it is not exactly one SAML 2.0 assertion");
    NameId name = NameId.in(Xml.one(assertion, "saml:Subject"));
    PartnerTrust trust = trustOf.apply(name.value());
    SamlRefusal.unless(Signatures.verify(assertion, trust), "it is not signed");
    Instant stale = trust.checkHead(assertion, LIFE_FOR_TOKENS);
    Xml.optional(assertion, "saml:Conditions")
        .ifPresent(conditions -> checkConditions(conditions, trust, audiences));
    checkConfirmations(Xml.one(assertion, "saml:Subject"), trust, audiences);
    Element statement = Xml.one(assertion, "saml:AuthnStatement");
    trust.requireWithin(
        "session", trust.now(), Xml.time(statement, "SessionNotOnOrAfter").orElse(Instant.MAX));
    PartnerTrust.expect(
        "its context class",
        Xml.text(Xml.one(Xml.one(statement, "saml:AuthnContext"), "saml:AuthnContextClassRef")),
        X509_CONTEXT);
    return new Assertion(
        assertion.getAttribute("ID"), stale, "", name, "", trust.now(), ImmutableListMultimap.of());
  }

  /**
   * A subject need not say how it is confirmed. If it does, one of the ways must be open here:
   * whoever sends the assertion has shown no key, and so is only its bearer.
   */
  private static void checkConfirmations(Element subject, PartnerTrust trust, List<String> ours) {
    List<Element> all = Xml.children(subject, "saml:SubjectConfirmation");
    if (all.isEmpty()) {
      return;
    }
    all.forEach(
        one -> Xml.optional(one, "saml:SubjectConfirmationData").ifPresent(trust::checkWindow));
    List<Element> bearers =
        all.stream().filter(one -> one.getAttribute("Method").equals(Messages.BEARER)).toList();
    SamlRefusal.unless(
        !bearers.isEmpty(), "its SubjectConfirmation must have the Method " + Messages.BEARER);
    SamlRefusal.unless(
        bearers.stream().anyMatch(bearer -> mayBeSentTo(bearer, ours)),
        "its Recipient must be one of " + ours);
  }

  private static boolean mayBeSentTo(Element confirmation, List<String> ours) {
    return Xml.optional(confirmation, "saml:SubjectConfirmationData")
        .filter(data -> data.hasAttribute("Recipient"))
        .map(data -> ours.contains(data.getAttribute("Recipient")))
        .orElse(true);
  }
}
