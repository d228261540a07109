package dev.gatehouse.idp.factor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.eatthepath.otp.HmacOneTimePasswordGenerator;
import com.google.common.collect.ImmutableMap;
import com.google.common.io.BaseEncoding;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.directory.store.StoreCipher;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.QueryStrings;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.ticket.TypedCodes;
import dev.gatehouse.pages.EnrolForm;
import java.security.SecureRandom;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;
import org.springframework.web.util.UriUtils;

/** Authenticator apps (RFC 6238): six digits every 30 seconds, give or take one step. */
public final class Totp {
  private static final long STEP_SECONDS = 30;
  private static final HmacOneTimePasswordGenerator CODES = new HmacOneTimePasswordGenerator();
  private static final SecureRandom RANDOM = new SecureRandom();

  private final IdpContext context;
  private final Factors factors;
  private final StoreCipher cipher;

  public Totp(IdpContext context, Factors factors) {
    this.context = context;
    this.factors = factors;
    this.cipher = context.store().cipher();
  }

  /**
   * The secret that {@code sealed} holds for this session, or else a new one. Nothing is stored
   * yet.
   */
  public EnrolForm.Authenticator offer(ProviderSession session, String sealed) {
    String secret = offered(session, sealed).orElseGet(Totp::newSecret);
    String issuer = context.issuer().origin().host().replace(':', '-');
    String address =
        "otpauth://totp/"
            + UriUtils.encode(issuer, UTF_8)
            + ":"
            + UriUtils.encode(session.login(), UTF_8)
            + "?"
            + QueryStrings.of(ImmutableMap.of("secret", secret, "issuer", issuer));
    return new EnrolForm.Authenticator(
        QrCodes.dataUri(address),
        TypedCodes.grouped(secret).replace('-', ' '),
        cipher.seal("offer " + session.id(), secret));
  }

  private static String newSecret() {
    byte[] secret = new byte[20];
    RANDOM.nextBytes(secret);
    return BaseEncoding.base32().encode(secret);
  }

  private Optional<String> offered(ProviderSession session, String sealed) {
    return cipher.open("offer " + session.id(), sealed);
  }

  /**
   * The factor to add, if the code shows that the app has the offered secret. That code is spent.
   */
  public Optional<Factor> confirm(ProviderSession session, String sealed, String code) {
    return offered(session, sealed)
        .flatMap(
            secret ->
                stepOf(secret, code)
                    .map(
                        step ->
                            new Factor(
                                cipher.digest(secret),
                                Factor.Kind.TOTP,
                                "Authenticator app",
                                cipher.seal("totp " + session.subject(), secret),
                                step,
                                context.now())));
  }

  /** Accepts a code only if it is later than the last one accepted. */
  public boolean spend(String subject, String code) {
    return factors.of(subject, Factor.Kind.TOTP).stream()
        .anyMatch(
            factor ->
                cipher
                    .open("totp " + subject, factor.content())
                    .flatMap(secret -> stepOf(secret, code))
                    .filter(step -> factors.advance(factor, step))
                    .isPresent());
  }

  private Optional<Long> stepOf(String secret, String code) {
    long now = context.now().getEpochSecond() / STEP_SECONDS;
    return Stream.of(now + 1, now, now - 1)
        .filter(step -> Secrets.same(codeAt(secret, step), TypedCodes.bare(code)))
        .findFirst();
  }

  private static String codeAt(String secret, long step) {
    try {
      return CODES.generateOneTimePasswordString(
          new SecretKeySpec(BaseEncoding.base32().decode(secret), CODES.getAlgorithm()),
          step,
          Locale.ROOT);
    } catch (java.security.InvalidKeyException e) {
      throw new IllegalStateException(e);
    }
  }
}
