package dev.gatehouse.idp.password;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.Users;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.policy.path.LetterCase;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Checks a sign-in attempt. Its answer and its duration are alike for known and unknown logins. */
public final class PasswordCheck {
  private static final int MAX_LENGTH = 1024;

  /** How an attempt ended. */
  public sealed interface Result {}

  /** The password is right and the person may sign in. */
  public record Accepted(Users.User user) implements Result {}

  /** The login is unknown or disabled, or the password is wrong. */
  public record Wrong() implements Result {}

  /** The password was not looked at. */
  public record Throttled(Duration retryAfter) implements Result {}

  private final Realm realm;
  private final Passwords passwords;
  private final Throttle byAccount = new Throttle(5, Duration.ofHours(1));
  private final Throttle byAddress = new Throttle(20, Duration.ofMinutes(5));
  private final HashFunction decoyChoice = Hashing.hmacSha256(Secrets.token().getBytes(UTF_8));

  public PasswordCheck(Realm realm, Passwords passwords) {
    this.realm = realm;
    this.passwords = passwords;
  }

  /** Throws {@link Passwords.Busy} if too many attempts are being checked. */
  public Result check(String login, String password, InetAddress address) {
    if (password.isEmpty() || password.length() > MAX_LENGTH) {
      return new Wrong();
    }
    String account = Secrets.digest(LetterCase.fold(login));
    String network = networkOf(address);
    Duration wait = byAddress.attempt(network, realm.now());
    if (!wait.isZero()) {
      return new Throttled(wait);
    }
    wait = byAccount.attempt(account, realm.now());
    if (!wait.isZero()) {
      byAddress.refund(network);
      return new Throttled(wait);
    }
    try {
      Users.User user = verify(login, password, account);
      if (user == null) {
        return new Wrong();
      }
      byAccount.reset(account);
      byAddress.refund(network);
      return new Accepted(user);
    } catch (Passwords.Busy busy) {
      byAccount.refund(account);
      byAddress.refund(network);
      throw busy;
    }
  }

  private Users.@Nullable User verify(String login, String password, String account) {
    Users users = realm.settings().users();
    if (users.all().isEmpty()) {
      return null;
    }
    // An unknown login is checked against a real user's hash, always the same one, to cost the
    // same.
    Users.User user = users.find(login);
    Users.User decoy =
        users
            .all()
            .get(Math.floorMod(decoyChoice.hashString(account, UTF_8).asInt(), users.all().size()));
    boolean matches = passwords.matches(password, requireNonNullElse(user, decoy).password());
    return matches && user != null && !user.disabled() ? user : null;
  }

  /** One IPv6 subscriber has a whole /64 to pick addresses from. */
  private static String networkOf(InetAddress address) {
    byte[] bytes = address.getAddress();
    return HexFormat.of().formatHex(bytes, 0, Math.min(8, bytes.length));
  }
}
