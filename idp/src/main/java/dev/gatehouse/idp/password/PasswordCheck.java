package dev.gatehouse.idp.password;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.common.util.concurrent.Striped;
import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.Logins;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks a sign-in attempt. Its answer and its duration are alike for known and unknown logins. */
public final class PasswordCheck {
  public static final int MOST_AT_ONCE = 20;
  static final int MAX_LENGTH = 1024;

  /** Takes as long as a new hash, and matches nothing. */
  private static final PasswordHash NO_PASSWORD =
      new PasswordHash(
          "{argon2}$argon2id$v=19$m=19456,t=2,p=1$" + "A".repeat(22) + "$" + "A".repeat(43));

  /** How an attempt ended. */
  public sealed interface Result {}

  /** The password is right and the person may sign in. */
  public record Accepted(User user) implements Result {}

  /** The login is unknown or disabled, or the password is wrong. */
  public record Wrong() implements Result {}

  /** The password is right, but an admin must first say who has this login. */
  public record Held() implements Result {}

  /** The password was not looked at. */
  public record Throttled(Duration retryAfter) implements Result {}

  private final Semaphore admitted = new Semaphore(MOST_AT_ONCE);
  private final Striped<Lock> turns = Striped.lazyWeakLock(1024);
  private final IdpContext context;
  private final Passwords passwords;
  private final UsualBrowsersAndNetworks places;
  private final PasswordThrottle byAccount = new PasswordThrottle(5, Duration.ofHours(1));
  private final PasswordThrottle byAddress = new PasswordThrottle(20, Duration.ofMinutes(5));
  private final HashFunction decoyChoice = Hashing.hmacSha256(Secrets.token().getBytes(UTF_8));

  public PasswordCheck(IdpContext context, Passwords passwords) {
    this.context = context;
    this.passwords = passwords;
    this.places = new UsualBrowsersAndNetworks(context);
  }

  /** Throws {@link Passwords.Busy} if too many attempts are being checked. */
  public Result check(PageExchange exchange, String login, String password) {
    User user = context.user(login);
    Result result = inTurn(login, () -> check(exchange, login, user, password));
    exchange.audit(
        "password",
        user == null ? "" : user.subject(),
        result instanceof Accepted ? Verdict.ALLOW : Verdict.DENY,
        result instanceof Accepted
            ? "password_accepted"
            : result instanceof Throttled
                ? "throttled"
                : result instanceof Held ? "person_held" : "wrong_password");
    return result;
  }

  /** From now on, only its own wrong passwords slow this browser down. */
  public void rememberBrowser(PageExchange exchange, User user) {
    places.addBrowser(exchange, user.subject());
  }

  /**
   * One login's attempts go one by one, so that right ones that are still being checked do not
   * count against the next.
   */
  private Result inTurn(String login, Supplier<Result> check) {
    if (!admitted.tryAcquire()) {
      throw new Passwords.Busy();
    }
    Lock turn = turns.get(Logins.key(login));
    turn.lock();
    try {
      return check.get();
    } finally {
      turn.unlock();
      admitted.release();
    }
  }

  private Result check(PageExchange exchange, String login, @Nullable User user, String password) {
    if (password.isEmpty() || password.length() > MAX_LENGTH) {
      return new Wrong();
    }
    UsualBrowsersAndNetworks.Place place = places.of(exchange, user == null ? "" : user.subject());
    // With the stamp in it, a new password ends the wait.
    String account =
        Secrets.digest(Logins.key(login)) + (user == null ? "" : user.stamp()) + place.digest();
    String network = place.isBrowser() ? place.digest() : exchange.network();
    Duration wait = byAddress.attempt(network, context.now());
    if (!wait.isZero()) {
      return new Throttled(wait);
    }
    wait = byAccount.attempt(account, context.now());
    if (!wait.isZero()) {
      byAddress.refund(network);
      return new Throttled(wait);
    }
    try {
      if (!matches(login, user, password) || user == null) {
        return new Wrong();
      }
      if (user.disabled()) {
        return context.people().inFile().held().containsKey(user.login())
            ? new Held()
            : new Wrong();
      }
      byAccount.reset(account);
      byAddress.refund(network);
      places.addNetwork(exchange, user.subject());
      return new Accepted(user);
    } catch (Passwords.Busy busy) {
      byAccount.refund(account);
      byAddress.refund(network);
      throw busy;
    }
  }

  private boolean matches(String login, @Nullable User user, String password) {
    List<User> inFile = context.settings().users().all();
    List<User> stored = context.stored().refresh().all();
    if (inFile.isEmpty() && stored.isEmpty()) {
      return false;
    }
    // An unknown login is checked against a real hash, always the same one, to cost the same.
    int pick =
        Math.floorMod(
            decoyChoice.hashString(Logins.key(login), UTF_8).asInt(),
            inFile.size() + stored.size());
    User decoy = pick < inFile.size() ? inFile.get(pick) : stored.get(pick - inFile.size());
    PasswordHash hash = requireNonNullElse(user, decoy).password();
    boolean matches = passwords.matches(password, requireNonNullElse(hash, NO_PASSWORD));
    return matches && hash != null;
  }
}
