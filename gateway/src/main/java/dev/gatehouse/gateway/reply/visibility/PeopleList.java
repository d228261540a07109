package dev.gatehouse.gateway.reply.visibility;

import dev.gatehouse.config.users.Users;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.visibility.View;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The people in the file and in the store, as one person may see them. With many, it is too slow
 * for an event loop.
 */
public final class PeopleList {
  private final Users inFile;
  private final DirectoryView directory;
  private final View view;

  PeopleList(Users inFile, DirectoryView directory, View view) {
    this.inFile = inFile;
    this.directory = directory;
    this.view = view;
  }

  /**
   * In the order of their logins. {@code search} is tried on what is shown, so it tells nothing of
   * what is masked.
   */
  public List<DirectoryView.Entry> find(String search, boolean withDisabled) {
    String wanted = LetterCase.fold(search.strip());
    return Stream.<DirectoryView.Entry>concat(
            inFile.all().stream(),
            directory.entries().stream()
                .filter(entry -> inFile.find(entry.person().login()) == null))
        .filter(entry -> (withDisabled || !entry.disabled()) && view.shows(record(entry)))
        .filter(
            entry ->
                wanted.isEmpty()
                    || shown(entry).values().stream()
                        .anyMatch(
                            value ->
                                !(value instanceof Boolean)
                                    && LetterCase.fold(value.toString()).contains(wanted)))
        .sorted(
            Comparator.comparing(entry -> entry.person().login(), String.CASE_INSENSITIVE_ORDER))
        .toList();
  }

  public Map<String, Object> shown(DirectoryView.Entry entry) {
    return view.masked(record(entry));
  }

  /** Whether they are shown, and none of their fields is masked. */
  public boolean showsAllOf(DirectoryView.Entry entry) {
    return view.shows(record(entry)) && shown(entry).equals(record(entry));
  }

  private static Map<String, Object> record(DirectoryView.Entry entry) {
    Person person = entry.person();
    Map<String, Object> record = new LinkedHashMap<>();
    record.put("login", person.login());
    record.put("name", person.name());
    record.put("email", person.email());
    record.put("active", !entry.disabled());
    record.put("groups", List.copyOf(person.groups()));
    person.attributes().forEach(record::putIfAbsent);
    return record;
  }
}
