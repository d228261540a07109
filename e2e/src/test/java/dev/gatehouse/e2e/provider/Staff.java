package dev.gatehouse.e2e.provider;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;

/** The truth about who works here, and the file and exports that an admin keeps of it. */
final class Staff {
  /** Where a person is kept. */
  enum Place {
    FILE,
    STORE,
    SOURCE
  }

  /** A human being, whatever Gatehouse takes them for. */
  static final class Human {
    final int number;
    final Place place;
    final String password;
    final String hash;
    final Set<String> everLogins = new HashSet<>();
    String login;
    String key = "";
    String writtenId = "";
    boolean here;
    boolean removed;

    /** Their row in the export while they are gone: none, one that says so, or a damaged one. */
    String leaversStatus = "";

    Human(int number, Place place) {
      this.number = number;
      this.place = place;
      this.password = "password of " + number;
      this.hash = new BCryptPasswordEncoder(4).encode(password);
    }

    /** Only they may ever have it. */
    String group() {
      return "of-" + number;
    }

    @Override
    public String toString() {
      return "%s #%d (%s%s)".formatted(login, number, place, key.isEmpty() ? "" : " " + key);
    }
  }

  final List<Human> everyone = new ArrayList<>();

  Stream<Human> in(Place place) {
    return everyone.stream().filter(human -> human.place == place);
  }

  boolean isFree(Function<Human, String> label, String value) {
    return everyone.stream().noneMatch(human -> human.here && label.apply(human).equals(value));
  }

  /** The entries under {@code users}. An address goes with the login. */
  String users() {
    return in(Place.FILE)
        .filter(human -> human.here)
        .map(
            human ->
                "{login: %1$s, name: Number %2$d, email: %1$s@shop.test, password: '%3$s', groups: [%4$s]%5$s}"
                    .formatted(
                        human.login,
                        human.number,
                        human.hash,
                        human.group(),
                        human.writtenId.isEmpty() ? "" : ", id: " + human.writtenId))
        .collect(Collectors.joining(", "));
  }

  /** All in it are called John Smith. */
  String export() {
    return in(Place.SOURCE)
        .filter(human -> human.here || !human.leaversStatus.isEmpty())
        .map(
            human ->
                "%1$s,%2$s,John,Smith,%2$s@shop.test,E%3$d,19%3$02d-01-31,%4$s\n"
                    .formatted(
                        human.key,
                        human.login,
                        human.number,
                        human.here ? ",no" : human.leaversStatus))
        .collect(
            Collectors.joining(
                "",
                "ID,Login,First Name,Last Name,Email,Employee ID,Date of Birth,Manager,Disabled\n",
                ""));
  }

  String memberships() {
    return in(Place.SOURCE)
        .filter(human -> human.here)
        .map(human -> human.key + "," + human.group() + "\n")
        .collect(Collectors.joining("", "User,Group\n", ""));
  }
}
