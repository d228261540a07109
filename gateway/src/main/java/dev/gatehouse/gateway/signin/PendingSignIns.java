package dev.gatehouse.gateway.signin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.primitives.Longs;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.gateway.exchange.Cookies;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.gateway.provider.Claims;
import dev.gatehouse.gateway.session.Seals;
import dev.gatehouse.pages.Message;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Keeps pending sign-ins without server state: each travels as its own {@code state}, encrypted for
 * one small cookie in the browser.
 *
 * <p>All tabs share that cookie, so any number of them can sign in at once. Tabs that start
 * together, before any cookie is set, each get one of a few slots. A return address too long for a
 * provider's {@code state} goes in cookies instead.
 */
public final class PendingSignIns {
  private static final Duration LIFE = Duration.ofMinutes(30);
  private static final int SLOTS = 16;
  private static final int MAX_ADDRESS_IN_STATE = 700;
  private static final int CHUNK = 3_500;
  private static final int MAX_CHUNKS = 7;

  private final Seals seals;
  private final InstantSource clock;
  private final AtomicInteger nextSlot = new AtomicInteger(ThreadLocalRandom.current().nextInt());

  public PendingSignIns(Seals seals, InstantSource clock) {
    this.seals = seals;
    this.clock = clock;
  }

  /** Returns the {@code state}, and sets the cookies that go with it. */
  String seal(Exchange exchange, PendingSignIn pending) {
    boolean fits = pending.returnTo().length() <= MAX_ADDRESS_IN_STATE;
    return seals.seal(
        purpose(exchange),
        bind(exchange),
        Map.of(
            "began", pending.began().toEpochMilli(),
            "nonce", pending.nonce(),
            "verifier", pending.verifier(),
            "mfa", pending.secondFactor(),
            "to", fits ? pending.returnTo() : "/",
            "long", fits ? "" : storeLongAddress(exchange, pending.returnTo())));
  }

  /** Opens a {@code state}, refusing one that is forged, old, or from another browser or origin. */
  PendingSignIn open(Exchange exchange, String state, ReturnAddresses addresses) {
    if (bindings(exchange).findAny().isEmpty()) {
      throw stale(
          "It began in another browser, or this one does not keep cookies for "
              + exchange.arrival().site().origin()
              + ".",
          "/");
    }
    Claims sealed =
        bindings(exchange)
            .flatMap(cookie -> seals.open(purpose(exchange), cookie, state).stream())
            .findFirst()
            .orElseThrow(
                () ->
                    stale(
                        "The link is incomplete, or the sign-in began in another browser or at another address.",
                        "/"));
    String returnTo =
        longAddress(exchange, sealed.text("long").orElse(""))
            .or(() -> sealed.text("to"))
            .flatMap(addresses::checked)
            .orElse("/");
    Instant began = Instant.ofEpochMilli(sealed.text("began").map(Longs::tryParse).orElse(0L));
    if (clock.instant().isAfter(began.plus(LIFE))) {
      throw stale("It began more than " + LIFE.toMinutes() + " minutes ago.", returnTo);
    }
    return new PendingSignIn(
        sealed.text("nonce").orElseThrow(),
        sealed.text("verifier").orElseThrow(),
        returnTo,
        Boolean.TRUE.equals(sealed.find("mfa")),
        began);
  }

  static Refused stale(String cause, String returnTo) {
    return Refusal.STALE_SIGN_IN.because(cause, new Message.Link("Try again", returnTo));
  }

  private static String purpose(Exchange exchange) {
    return "sign-in at " + exchange.arrival().site().originText();
  }

  private static Stream<String> bindings(Exchange exchange) {
    return IntStream.range(0, SLOTS)
        .mapToObj(slot -> Strings.nullToEmpty(Cookies.get(exchange, "signin" + slot)))
        .filter(Secrets::isToken);
  }

  /**
   * The cookie outlasts the sign-in, so that even a stale one can still name the page to go back
   * to.
   */
  private String bind(Exchange exchange) {
    int slot =
        IntStream.range(0, SLOTS)
            .filter(i -> Secrets.isToken(Cookies.get(exchange, "signin" + i)))
            .findFirst()
            .orElse(-1);
    String token =
        slot < 0 ? Secrets.token() : requireNonNull(Cookies.get(exchange, "signin" + slot));
    Cookies.set(
        exchange,
        "signin" + (slot < 0 ? Math.floorMod(nextSlot.getAndIncrement(), SLOTS) : slot),
        token,
        Duration.ofHours(12));
    return token;
  }

  /** Returns the digest by which the state recognises its own address among the cookies. */
  private static String storeLongAddress(Exchange exchange, String address) {
    String encoded =
        Base64.getUrlEncoder().withoutPadding().encodeToString(address.getBytes(UTF_8));
    List<String> chunks = Splitter.fixedLength(CHUNK).splitToList(encoded);
    if (chunks.size() > MAX_CHUNKS) {
      return "";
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

  private static Optional<String> longAddress(Exchange exchange, String digest) {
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
