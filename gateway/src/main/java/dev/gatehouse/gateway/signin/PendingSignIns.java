package dev.gatehouse.gateway.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.nimbusds.jose.EncryptionMethod;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWEAlgorithm;
import com.nimbusds.jose.JWEHeader;
import com.nimbusds.jose.crypto.DirectDecrypter;
import com.nimbusds.jose.crypto.DirectEncrypter;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.jwk.gen.OctetSequenceKeyGenerator;
import com.nimbusds.jwt.EncryptedJWT;
import com.nimbusds.jwt.JWTClaimsSet;
import dev.gatehouse.config.KeyDirectory;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.gateway.exchange.Cookies;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.pages.Message;
import java.text.ParseException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps pending sign-ins without server state: each travels, encrypted, as its own {@code state}.
 *
 * <p>A small cookie ties it to the browser. All tabs share that cookie, so any number of them can
 * sign in at once. Tabs that start together, before any cookie is set, each get one of a few slots.
 * A return address too long for a provider's {@code state} goes in cookies instead.
 */
public final class PendingSignIns {
  private static final Duration LIFE = Duration.ofMinutes(30);
  private static final int SLOTS = 8;
  private static final int MAX_ADDRESS_IN_STATE = 700;
  private static final int CHUNK = 3_500;
  private static final int MAX_CHUNKS = 7;
  private static final Pattern TOKEN = Pattern.compile("[\\w-]{43}");

  private final OctetSequenceKey key;
  private final InstantSource clock;
  private final AtomicInteger nextSlot = new AtomicInteger();

  public PendingSignIns(KeyDirectory keys, InstantSource clock) {
    this.key =
        keys.key(
            "sign-in.jwk",
            () -> new OctetSequenceKeyGenerator(256).generate().toJSONString(),
            OctetSequenceKey::parse);
    this.clock = clock;
  }

  /** Returns the {@code state}, and sets the cookies that go with it. */
  String seal(Exchange exchange, PendingSignIn pending) {
    boolean fits = pending.returnTo().length() <= MAX_ADDRESS_IN_STATE;
    JWTClaimsSet claims =
        new JWTClaimsSet.Builder()
            .audience(exchange.arrival().site().origin().toString())
            .claim("until", clock.instant().plus(LIFE).getEpochSecond())
            .claim("browser", bind(exchange))
            .claim("nonce", pending.nonce())
            .claim("verifier", pending.verifier())
            .claim("to", fits ? pending.returnTo() : "/")
            .claim("long", fits ? null : storeLongAddress(exchange, pending.returnTo()))
            .build();
    try {
      EncryptedJWT state =
          new EncryptedJWT(new JWEHeader(JWEAlgorithm.DIR, EncryptionMethod.A128CBC_HS256), claims);
      state.encrypt(new DirectEncrypter(key));
      return state.serialize();
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Opens a {@code state}, refusing one that is forged, old, or from another browser or origin. */
  PendingSignIn open(Exchange exchange, String state) {
    try {
      EncryptedJWT sealed = EncryptedJWT.parse(state);
      sealed.decrypt(new DirectDecrypter(key));
      JWTClaimsSet claims = sealed.getJWTClaimsSet();
      if (!claims.getAudience().contains(exchange.arrival().site().origin().toString())) {
        throw stale("It began at another address.", "/");
      }
      String returnTo =
          longAddress(exchange, claims.getStringClaim("long")).orElse(claims.getStringClaim("to"));
      if (clock.instant().getEpochSecond() > claims.getLongClaim("until")) {
        throw stale("It began more than " + LIFE.toMinutes() + " minutes ago.", returnTo);
      }
      String browser = claims.getStringClaim("browser");
      if (IntStream.range(0, SLOTS)
          .noneMatch(slot -> Secrets.same(browser, Cookies.get(exchange, "signin" + slot)))) {
        throw stale(
            "It began in another browser, or this one does not keep cookies for this site.",
            returnTo);
      }
      return new PendingSignIn(
          claims.getStringClaim("nonce"), claims.getStringClaim("verifier"), returnTo);
    } catch (ParseException | JOSEException e) {
      throw stale("The link is incomplete, or did not come from this site.", "/");
    }
  }

  static Refused stale(String cause, String returnTo) {
    return Refusal.STALE_SIGN_IN.because(cause, new Message.Link("Try again", returnTo));
  }

  private String bind(Exchange exchange) {
    for (int slot = 0; slot < SLOTS; slot++) {
      String existing = Cookies.get(exchange, "signin" + slot);
      if (existing != null && TOKEN.matcher(existing).matches()) {
        Cookies.set(exchange, "signin" + slot, existing, LIFE);
        return existing;
      }
    }
    String token = Secrets.token();
    Cookies.set(exchange, "signin" + Math.floorMod(nextSlot.getAndIncrement(), SLOTS), token, LIFE);
    return token;
  }

  /** Returns the digest by which the state recognises its own address among the cookies. */
  private static @Nullable String storeLongAddress(Exchange exchange, String address) {
    String encoded =
        Base64.getUrlEncoder().withoutPadding().encodeToString(address.getBytes(UTF_8));
    List<String> chunks = Splitter.fixedLength(CHUNK).splitToList(encoded);
    if (chunks.size() > MAX_CHUNKS) {
      return null;
    }
    for (int i = 0; i < MAX_CHUNKS; i++) {
      if (i < chunks.size()) {
        Cookies.set(exchange, "return" + i, chunks.get(i), LIFE);
      } else {
        Cookies.clear(exchange, "return" + i);
      }
    }
    return Secrets.digest(encoded);
  }

  private static Optional<String> longAddress(Exchange exchange, @Nullable String digest) {
    String encoded =
        IntStream.range(0, MAX_CHUNKS)
            .mapToObj(i -> Strings.nullToEmpty(Cookies.get(exchange, "return" + i)))
            .collect(Collectors.joining());
    if (!Secrets.digest(encoded).equals(digest)) {
      return Optional.empty();
    }
    IntStream.range(0, MAX_CHUNKS).forEach(i -> Cookies.clear(exchange, "return" + i));
    return Optional.of(new String(Base64.getUrlDecoder().decode(encoded), UTF_8));
  }
}
