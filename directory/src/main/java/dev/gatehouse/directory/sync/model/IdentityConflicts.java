package dev.gatehouse.directory.sync.model;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Finds what says that an account is not the person's whom it would join or bring back. Keys,
 * logins and addresses pass to other people, so they prove little. Each answer is a cause, or
 * empty.
 */
public final class IdentityConflicts {
  private static final ImmutableList<String> LASTING =
      ImmutableList.of(Fields.EMPLOYEE_ID, Fields.DATE_OF_BIRTH);
  private static final ImmutableList<String> NAMES =
      ImmutableList.of(Fields.FIRST_NAME, Fields.LAST_NAME);

  /** The fields by which one person is told from another. */
  public static final ImmutableSet<String> FIELDS =
      ImmutableSet.<String>builder()
          .addAll(LASTING)
          .addAll(NAMES)
          .add(Fields.LOGIN, Fields.EMAIL, Fields.PERSONAL_EMAIL)
          .build();

  private final UnaryOperator<String> account;
  private final Function<String, List<String>> known;

  /** {@code known} gives all values that the person has had for a field. */
  public IdentityConflicts(UnaryOperator<String> account, Function<String, List<String>> known) {
    this.account = account;
    this.known = known;
  }

  /** For an account that is new to a person. */
  public String ofJoining() {
    List<String> lasting = differing(LASTING);
    return cause(!lasting.isEmpty() || isProven() ? lasting : bothNames());
  }

  /**
   * For a new row under the key of an active account. One field can be a correction or a marriage.
   */
  public String ofChange() {
    List<String> lasting = differing(LASTING);
    if (isProven()) {
      return cause(
          lasting.isEmpty() ? lasting : severalOf(Iterables.concat(lasting, differing(NAMES))));
    }
    List<String> login = differing(List.of(Fields.LOGIN));
    if (!lasting.isEmpty()) {
      return cause(severalOf(Iterables.concat(lasting, differing(NAMES), login)));
    }
    if (has(Fields.LAST_NAME, account.apply(Fields.FIRST_NAME))) {
      return ""; // The two names have changed places.
    }
    List<String> firstAndLogin =
        severalOf(Iterables.concat(differing(List.of(Fields.FIRST_NAME)), login));
    return cause(
        firstAndLogin.isEmpty() && !differing(List.of(Fields.EMAIL)).isEmpty()
            ? bothNames()
            : firstAndLogin);
  }

  private static List<String> severalOf(Iterable<String> fields) {
    return Iterables.size(fields) > 1 ? ImmutableList.copyOf(fields) : List.of();
  }

  /** For a row that would bring its account back. */
  public String ofReturn() {
    List<String> lasting = differing(LASTING);
    return cause(
        !lasting.isEmpty() || isProven()
            ? lasting
            : differing(List.of(Fields.FIRST_NAME, Fields.LAST_NAME, Fields.LOGIN)));
  }

  /** Whether something agrees that an employer does not give to the next person. */
  public boolean isProven() {
    return Stream.of(Fields.EMPLOYEE_ID, Fields.DATE_OF_BIRTH, Fields.PERSONAL_EMAIL)
        .anyMatch(field -> has(field, account.apply(field)));
  }

  /** Both, if both are others and have not just changed places. */
  private List<String> bothNames() {
    return differing(NAMES).size() == 2 && !has(Fields.LAST_NAME, account.apply(Fields.FIRST_NAME))
        ? NAMES
        : List.of();
  }

  private List<String> differing(List<String> fields) {
    return fields.stream()
        .filter(
            field ->
                !account.apply(field).isEmpty()
                    && !has(field, account.apply(field))
                    && known.apply(field).stream().anyMatch(value -> !value.isEmpty()))
        .toList();
  }

  private boolean has(String field, String value) {
    return known.apply(field).stream().anyMatch(own -> LooseComparison.same(own, value));
  }

  private static String cause(List<String> fields) {
    return fields.isEmpty()
        ? ""
        : "its "
            + String.join(" and ", fields)
            + (fields.size() == 1 ? " is" : " are")
            + " not theirs";
  }
}
