package dev.gatehouse.console;

import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.reply.visibility.PeopleList;
import dev.gatehouse.review.Phrases;
import dev.gatehouse.review.Policy;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The people whom Gatehouse holds, as far as the admin's visibility filters show them. */
public record PeoplePage(Frame frame, boolean held, Paged<Row> people) {
  private static final ImmutableSet<String> IN_COLUMNS =
      ImmutableSet.of("login", "name", "email", "active", "groups");

  /**
   * One person. {@code roles} leaves out those that depend on the request; and all, if they could
   * give away a masked field.
   */
  public record Row(Map<String, Object> fields, boolean inFile, Set<String> roles) {
    public String text(String field) {
      Object value = fields.getOrDefault(field, "");
      return value instanceof List<?> items ? Phrases.sorted(items) : value.toString();
    }

    public List<String> attributes() {
      return fields.keySet().stream()
          .filter(field -> !IN_COLUMNS.contains(field))
          .map(field -> field + ": " + text(field))
          .toList();
    }

    public String status() {
      return fields.get("active") instanceof Boolean active
          ? active ? "active" : "disabled"
          : text("active");
    }
  }

  static PeoplePage of(Frame frame, Settings settings) {
    PeopleList list = frame.request().people();
    Policy rules = Policy.of(settings, List.of());
    return new PeoplePage(
        frame,
        settings.hasStore(),
        Paged.of(frame, list.find(frame.parameter("q"), true))
            .map(
                entry ->
                    new Row(
                        list.shown(entry),
                        settings.users().find(entry.person().login()) != null,
                        list.showsAllOf(entry) ? rules.standingRoles(entry.person()) : Set.of())));
  }
}
