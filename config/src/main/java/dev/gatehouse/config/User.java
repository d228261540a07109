package dev.gatehouse.config;

import com.google.common.base.CharMatcher;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Roster;
import dev.gatehouse.policy.path.LetterCase;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A person whom Gatehouse holds, with what they sign in with.
 *
 * @param password null if they have none
 * @param certificates whose keys can sign assertions in this person's name
 * @param epoch tells them from an earlier holder of the login, and from themselves before they were
 *     disabled; empty for those in the file
 */
public record User(
    Person person,
    String firstName,
    String lastName,
    @Nullable PasswordHash password,
    List<X509Certificate> certificates,
    boolean disabled,
    String epoch)
    implements Roster.Entry {

  /** Starts the login of a client that acts for itself, and so that of no person. */
  public static final String CLIENT_PREFIX = "client:";

  /** The claim in which the embedded provider's access tokens carry the {@link #stamp}. */
  public static final String STAMP_CLAIM = "person_stamp";

  /** Someone of whom only the login and the groups are known yet. */
  public static User blank(String login, Set<String> groups) {
    return new User(
        new Person(login, "", "", groups, Map.of(), Map.of()),
        "",
        "",
        null,
        List.of(),
        false,
        "new");
  }

  public String login() {
    return person.login();
  }

  /**
   * Sessions and tokens count only while this stays as it was. It reveals nothing, as hashes are
   * salted.
   */
  public String stamp() {
    return Secrets.digest(epoch + " " + (password == null ? "" : password.value()));
  }

  /** Voids their sessions and tokens. */
  public User withNewEpoch() {
    return new User(person, firstName, lastName, password, certificates, disabled, Secrets.token());
  }

  public User withPassword(PasswordHash other) {
    return new User(person, firstName, lastName, other, certificates, disabled, epoch);
  }

  public User withDisabled(boolean other) {
    return new User(person, firstName, lastName, password, certificates, other, epoch);
  }

  public User withCertificates(List<X509Certificate> others) {
    return new User(person, firstName, lastName, password, others, disabled, epoch);
  }

  public User withProfile(Person other, String first, String last) {
    return new User(other, first, last, password, certificates, disabled, epoch);
  }

  /** Returns the text if it can be a person's login. */
  public static String checkedLogin(String text) throws InvalidRuleException {
    if (text.isEmpty()
        || text.length() > 256
        || text.codePoints().anyMatch(User::isInvisible)
        || !CharMatcher.whitespace().trimFrom(text).equals(text)) {
      throw new InvalidRuleException(
          "a login has 1 to 256 characters; remove control characters and spaces at its ends");
    }
    if (LetterCase.fold(text).startsWith(CLIENT_PREFIX)) {
      throw new InvalidRuleException(
          "logins that start with " + CLIENT_PREFIX + " stand for clients; choose another");
    }
    return text;
  }

  private static boolean isInvisible(int character) {
    return Character.isISOControl(character) || Character.getType(character) == Character.FORMAT;
  }

  /** The name to show: the given one, or else its two parts. */
  public static String fullName(String name, String firstName, String lastName) {
    return name.isEmpty() ? (firstName + " " + lastName).strip() : name;
  }
}
