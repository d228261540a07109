package dev.gatehouse.directory.people;

import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.facts.Person;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A person as the store has them. {@code own} has only the groups and the disabling that an admin
 * gave.
 */
public record StoredPerson(User own, Placement placement) {
  /** The person as policy sees them. */
  public User whole() {
    if (placement.equals(Placement.NONE)) {
      return own;
    }
    Person person = own.person();
    return own.withDisabled(own.disabled() || placement.left())
        .withProfile(
            new Person(
                person.login(),
                person.name(),
                person.email(),
                Stream.concat(person.groups().stream(), placement.groups().stream()).toList(),
                person.attributes(),
                Map.of(),
                placement.positions()),
            own.firstName(),
            own.lastName());
  }
}
