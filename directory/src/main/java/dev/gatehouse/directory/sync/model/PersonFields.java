package dev.gatehouse.directory.sync.model;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.policy.facts.Person;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A person's fields by name, whether they are attributes or have a place of their own. */
public final class PersonFields {
  private static final ImmutableSet<String> OWN =
      ImmutableSet.of(Fields.NAME, Fields.FIRST_NAME, Fields.LAST_NAME, Fields.EMAIL);

  private PersonFields() {}

  /** Whether it is no attribute. */
  public static boolean isOwn(String field) {
    return OWN.contains(field);
  }

  public static String get(User user, String field) {
    Person person = user.person();
    return switch (field) {
      case Fields.LOGIN -> person.login();
      case Fields.NAME -> person.name();
      case Fields.FIRST_NAME -> user.firstName();
      case Fields.LAST_NAME -> user.lastName();
      case Fields.EMAIL -> person.email();
      default -> person.attributes().get(field) instanceof String text ? text : "";
    };
  }

  /** An empty value clears its field. */
  public static User with(User user, Map<String, String> values) {
    if (values.entrySet().stream()
        .allMatch(value -> get(user, value.getKey()).equals(value.getValue()))) {
      return user;
    }
    Person old = user.person();
    Map<String, Object> attributes = new TreeMap<>(old.attributes());
    Maps.filterKeys(values, field -> !isOwn(field))
        .forEach(
            (field, value) -> attributes.compute(field, (name, was) -> Strings.emptyToNull(value)));
    UnaryOperator<String> next = field -> values.getOrDefault(field, get(user, field));
    return user.withProfile(
        new Person(
            old.login(),
            next.apply(Fields.NAME),
            next.apply(Fields.EMAIL),
            old.groups(),
            attributes,
            Map.of()),
        next.apply(Fields.FIRST_NAME),
        next.apply(Fields.LAST_NAME));
  }

  /**
   * As CEL sees them. What the person lacks is taken from the first of their accounts that has it.
   */
  public static Map<String, Object> view(
      StoredPerson person, List<Account> accounts, Set<String> named) {
    Map<String, Object> view = new HashMap<>();
    for (String field : named) {
      view.put(
          field,
          switch (field) {
            case Fields.ACTIVE -> !person.own().disabled() && !person.placement().left();
            case Fields.GROUPS -> List.copyOf(person.whole().person().groups());
            default -> known(person, accounts, field);
          });
    }
    return view;
  }

  /** Each value that the person or one of their accounts has. */
  public static List<String> all(StoredPerson person, List<Account> accounts, String field) {
    return Stream.concat(
            Stream.of(get(person.own(), field)),
            accounts.stream().map(account -> account.get(field)))
        .toList();
  }

  public static String known(StoredPerson person, List<Account> accounts, String field) {
    String value = get(person.own(), field);
    for (int i = 0; value.isEmpty() && i < accounts.size(); i++) {
      value = accounts.get(i).get(field);
    }
    return value;
  }
}
