package dev.gatehouse.directory.people;

import dev.gatehouse.config.users.Users;
import java.util.Map;

/**
 * The people under {@code users}, once it is settled who each is.
 *
 * @param users with their ids. Someone who is held is disabled.
 * @param held by login
 */
public record IdentifiedFileUsers(Users users, Map<String, Doubt> held) {

  /**
   * Why an admin must say who someone is.
   *
   * @param earlier the subject of the person whom they may be; empty if there is none
   */
  public record Doubt(String earlier, String cause) {}

  /** Whether an admin may yet say that this is the subject of someone who is held. */
  public boolean isInDoubt(String subject) {
    return held.values().stream().anyMatch(doubt -> doubt.earlier().equals(subject));
  }
}
