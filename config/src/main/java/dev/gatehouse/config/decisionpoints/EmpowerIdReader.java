package dev.gatehouse.config.decisionpoints;

import com.google.common.base.CharMatcher;
import dev.gatehouse.config.applications.ApplicationsReader;
import dev.gatehouse.config.applications.headers.IdentityHeader;
import dev.gatehouse.config.keys.KeyFiles;
import dev.gatehouse.config.signin.Oidc;
import dev.gatehouse.config.values.Field;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.config.values.Url;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import java.security.PrivateKey;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a decision point's {@code empowerid}. */
public final class EmpowerIdReader {
  private static final String AUDIENCE_PATH = "/WebIdPForms/OAuth/v2";
  private static final int MIN_KEY_BITS = 2048;
  private static final Field PERSON_ID =
      new Field(Field.Source.CLAIMS, "attrib.ReverseProxyPersonID");

  private final Section section;
  private final Duration pullEvery;

  public EmpowerIdReader(Section section, Duration rbacCache) {
    this.section = section;
    this.pullEvery = Collections.max(List.of(rbacCache, Duration.ofSeconds(1)));
  }

  /**
   * The client is {@code signIn}'s unless it is set here. Without {@code pulls}, only live checks
   * are made.
   */
  public Optional<EmpowerIdApi> api(@Nullable Oidc signIn, boolean pulls) {
    Optional<Url> token =
        section
            .require("token-endpoint", "https://sso.example.com/oauth/v2/token")
            .parse(Url::parse);
    Optional<Url> access =
        section
            .require(
                "access-endpoint",
                "https://sso.example.com/api/services/v1/hasaccess/hasaccesstopage")
            .parse(Url::parse);
    Optional<Url> results =
        pulls
            ? section
                .require(
                    "results-endpoint",
                    "https://sso.example.com/api/services/v1/ReverseProxy/GetResults")
                .parse(Url::parse)
            : access;
    String apiKey =
        section
            .require("api-key", "\"${EMPOWERID_API_KEY}\"")
            .parse(DecisionPointsReader::headerValue)
            .orElse("");
    // A secret belongs to its client, so it is inherited only together with the id.
    Oidc inherited = section.get("client-id").isPresent() ? null : signIn;
    String clientId =
        inherited == null
            ? section.require("client-id", "gatehouse").name().orElse("")
            : inherited.clientId();
    String secret =
        inherited != null
                && inherited.clientSecret() != null
                && !section.get("client-secret").isPresent()
            ? inherited.clientSecret()
            : section.require("client-secret", "\"${CLIENT_SECRET}\"").text().orElse("");
    Optional<EmpowerIdApi.TokenGrant> grant =
        grant(token.map(url -> url.origin().toString()).orElse(""));
    Set<String> guids =
        pulls
            ? Set.copyOf(
                section
                    .require("service-providers", "[00000000-0000-0000-0000-000000000001]")
                    .each(EmpowerIdReader::guid))
            : Set.of();
    Duration pullTimeout = section.get("pull-timeout").duration(Duration.ofMinutes(2));
    return token.isEmpty() || access.isEmpty() || results.isEmpty() || grant.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new EmpowerIdApi(
                token.get(),
                results.get(),
                access.get(),
                apiKey,
                clientId,
                secret,
                grant.get(),
                guids,
                pullEvery,
                pullTimeout));
  }

  PulledApplications applications(ApplicationsReader reader) {
    Value maxAgeValue = section.get("max-age");
    Duration maxAge =
        maxAgeValue.duration(
            Collections.max(List.of(Duration.ofHours(1), pullEvery.multipliedBy(3))));
    if (maxAge.compareTo(pullEvery) <= 0) {
      maxAgeValue.error(
          "the rules would expire before the next pull; make \"max-age\" longer than cache.rbac");
    } else if (maxAge.compareTo(pullEvery.multipliedBy(2)) < 0) {
      maxAgeValue.warning(
          "one slow or failed pull would let the rules expire; make \"max-age\" at least twice cache.rbac");
    }
    return new PulledApplications(
        reader.template(section, IdentityHeader.EMPOWERID),
        section.get("person-id").parse(Field::parseOfPerson).orElse(PERSON_ID),
        maxAge);
  }

  private Optional<EmpowerIdApi.TokenGrant> grant(String tokenOrigin) {
    Section jwt = section.get("jwt-bearer").section("\"jwt-bearer\"");
    Section person = section.get("service-person").section("\"service-person\"");
    if (jwt.isPresent() == person.isPresent()) {
      section.error(
          "\"empowerid\" needs one way to get its token; write either jwt-bearer: {key: FILE, thumbprint: HEX} or service-person: {login: NAME, password: SECRET}");
    }
    Optional<String> login = person.require("login", "proxy-service").parse(EmpowerIdReader::login);
    String password = person.require("password", "\"${EMPOWERID_PASSWORD}\"").text().orElse("");
    char[] passphrase = jwt.get("password").text().orElse("").toCharArray();
    Optional<PrivateKey> key =
        jwt.require("key", "proxy.key").file(content -> signingKey(content, passphrase));
    String thumbprint =
        jwt.require("thumbprint", "\"${CERTIFICATE_THUMBPRINT}\"")
            .parse(DecisionPointsReader::headerValue)
            .orElse("");
    String audience =
        jwt.get("audience-origin").parse(EmpowerIdReader::originAsTyped).orElse(tokenOrigin)
            + AUDIENCE_PATH;
    boolean base64 = jwt.get("base64").bool(false);
    return key.<EmpowerIdApi.TokenGrant>map(
            found -> new EmpowerIdApi.JwtBearer(found, thumbprint, audience, base64))
        .or(() -> login.map(name -> new EmpowerIdApi.ServicePerson(name, password)));
  }

  private static PrivateKey signingKey(byte[] content, char[] passphrase)
      throws InvalidRuleException {
    // PKCS#12 is DER, and so starts with the tag of a long sequence.
    boolean pkcs12 = content.length > 1 && content[0] == 0x30 && content[1] < 0;
    PrivateKey key =
        pkcs12
            ? KeyFiles.pkcs12(content, passphrase).key()
            : KeyFiles.privateKey(content, passphrase);
    if (!(key instanceof java.security.interfaces.RSAKey rsa)
        || rsa.getModulus().bitLength() < MIN_KEY_BITS) {
      throw new InvalidRuleException("it must be an RSA key of at least " + MIN_KEY_BITS + " bits");
    }
    return key;
  }

  private static String login(String text) throws InvalidRuleException {
    if (text.isEmpty() || text.contains(":")) {
      throw new InvalidRuleException(
          "it cannot be empty or hold a colon, as it goes in HTTP Basic authentication");
    }
    return text;
  }

  /** The server compares the audience as text, so a default port stays if it was typed. */
  private static String originAsTyped(String text) throws InvalidRuleException {
    Origin.parse(text);
    return CharMatcher.is('/').trimTrailingFrom(text);
  }

  private static String guid(String text) throws InvalidRuleException {
    if (!text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")) {
      throw new InvalidRuleException(
          "write a GUID like 00000000-0000-0000-0000-000000000001, without braces");
    }
    return text.toLowerCase(Locale.ROOT);
  }
}
