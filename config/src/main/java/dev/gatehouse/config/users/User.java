package dev.gatehouse.config.users;

import com.google.common.base.CharMatcher;
import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.Person;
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
 * @param loginSince see {@link DirectoryView.Entry#loginSince}
 */
public record User(
    Person person,
    String firstName,
    String lastName,
    @Nullable PasswordHash password,
    List<X509Certificate> certificates,
    boolean disabled,
    String epoch,
    @Override long loginSince)
    implements DirectoryView.Entry {

  public User(
      Person person,
      String firstName,
      String lastName,
      @Nullable PasswordHash password,
      List<X509Certificate> certificates,
      boolean disabled,
      String epoch) {
    this(person, firstName, lastName, password, certificates, disabled, epoch, 0);
  }

  /** Starts the login of a client that acts for itself, and so that of no person. */
  public static final String CLIENT_PREFIX = Person.CLIENT_PREFIX;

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

  public String subject() {
    return person.subject();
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
    return new User(
        person, firstName, lastName, password, certificates, disabled, Secrets.token(), loginSince);
  }

  public User withPassword(@Nullable PasswordHash other) {
    return new User(person, firstName, lastName, other, certificates, disabled, epoch, loginSince);
  }

  public User withDisabled(boolean other) {
    return new User(person, firstName, lastName, password, certificates, other, epoch, loginSince);
  }

  public User withCertificates(List<X509Certificate> others) {
    return new User(person, firstName, lastName, password, others, disabled, epoch, loginSince);
  }

  /** Whatever {@code other} is called, they keep their ids. */
  public User withProfile(Person other, String first, String last) {
    return new User(
        other.withIds(person.id(), person.subject()),
        first,
        last,
        password,
        certificates,
        disabled,
        epoch,
        loginSince);
  }

  public User withIds(String id, String subject) {
    return id.equals(person.id()) && subject.equals(person.subject())
        ? this
        : new User(
            person.withIds(id, subject),
            firstName,
            lastName,
            password,
            certificates,
            disabled,
            epoch,
            loginSince);
  }

  /** {@code since} is 0 unless someone else had this login before. */
  public User withLogin(String login, long since) {
    return new User(
        person.withLogin(login),
        firstName,
        lastName,
        password,
        certificates,
        disabled,
        epoch,
        since);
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
    if (looksLikeClient(text)) {
      throw new InvalidRuleException(
          "logins that start with " + CLIENT_PREFIX + " stand for clients; choose another");
    }
    return text;
  }

  /** Whether a backend could take it for a client's login, however loosely that compares. */
  public static boolean looksLikeClient(String login) {
    return LetterCase.fold(login).startsWith(CLIENT_PREFIX)
        || Logins.key(login).startsWith(CLIENT_PREFIX);
  }

  private static boolean isInvisible(int character) {
    return Character.isISOControl(character) || Character.getType(character) == Character.FORMAT;
  }

  /** The name to show: the given one, or else its two parts. */
  public static String fullName(String name, String firstName, String lastName) {
    return name.isEmpty() ? (firstName + " " + lastName).strip() : name;
  }
}
