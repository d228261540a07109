package dev.gatehouse.console;

import dev.gatehouse.config.User;
import dev.gatehouse.review.Policy;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The people whom Gatehouse holds. */
public record PeoplePage(Frame frame, boolean held, Paged<Row> people) {

  /** One person. {@code roles} leaves out those that depend on the request. */
  public record Row(User user, boolean inFile, Set<String> roles) {}

  static PeoplePage of(Frame frame, Policy policy) {
    List<User> found =
        policy.people().all().stream()
            .filter(
                user ->
                    frame.finds(
                        Stream.concat(
                            Stream.of(user.login(), user.person().name(), user.person().email()),
                            user.person().groups().stream())))
            .sorted(Comparator.comparing(User::login, String.CASE_INSENSITIVE_ORDER))
            .toList();
    return new PeoplePage(
        frame,
        policy.holdsPeople(),
        Paged.of(frame, found)
            .map(
                user ->
                    new Row(
                        user,
                        policy.settings().users().find(user.login()) != null,
                        policy.standingRoles(user.person()))));
  }
}
