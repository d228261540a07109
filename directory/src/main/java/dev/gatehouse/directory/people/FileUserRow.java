package dev.gatehouse.directory.people;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.condition.LooseComparison;

/**
 * What the store remembers of someone who is or was under {@code users}: a row of {@code
 * file_people}.
 *
 * @param writtenId the id that the file gave them, or empty
 * @param number higher for a later holder of a login; 0 if they are known only from what they
 *     stored
 */
record FileUserRow(
    String subject, String writtenId, String login, Marks marks, boolean inFile, long number) {

  /** Digests of what a person is recognised by. Each is empty if there is none. */
  record Marks(String password, String name, String email) {
    static Marks of(User user) {
      return new Marks(
          digest(user.password() == null ? "" : user.password().value()),
          digest(LooseComparison.key(user.person().name())),
          digest(LooseComparison.key(user.person().email())));
    }

    private static String digest(String text) {
      return text.isEmpty() ? "" : Secrets.digest(text);
    }

    boolean samePassword(Marks other) {
      return agree(password, other.password);
    }

    /** Whether there is a name or an address. */
    boolean describes() {
      return !name.isEmpty() || !email.isEmpty();
    }

    /** Whether the name or the address is the same. */
    boolean agrees(Marks other) {
      return agree(name, other.name) || agree(email, other.email);
    }

    /** Whether the name or the address is another. */
    boolean contradicts(Marks other) {
      return differ(name, other.name) || differ(email, other.email);
    }

    private static boolean agree(String one, String other) {
      return !one.isEmpty() && one.equals(other);
    }

    private static boolean differ(String one, String other) {
      return !one.isEmpty() && !other.isEmpty() && !one.equals(other);
    }
  }

  String id() {
    return writtenId.isEmpty() ? subject : writtenId;
  }

  FileUserRow gone() {
    return new FileUserRow(subject, writtenId, login, marks, false, number);
  }
}
