package dev.gatehouse.config.visibility;

import com.google.common.base.Splitter;
import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.directory.DirectorySettings;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.grants.KnownNames;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.UniqueValues;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.ExpressionKind;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.RecordLocation;
import dev.gatehouse.policy.visibility.Mask;
import dev.gatehouse.policy.visibility.Visibility;
import dev.gatehouse.policy.visibility.VisibilityFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads {@code visibility}, at the top and in a subcomponent. */
public final class VisibilityReader {
  private static final int USUAL_SIZE = 8 << 20;
  private static final int LARGEST_SIZE = 64 << 20;

  private final KnownNames names;
  private final UniqueValues filterNames = new UniqueValues();
  private final List<Map.Entry<String, Value>> uses = new ArrayList<>();
  private final List<Unguarded> unguarded = new ArrayList<>();

  /** A {@code visibility} that does not say whether to guard the writes that are allowed there. */
  private record Unguarded(String type, boolean forAnyone, Value place) {}

  public VisibilityReader(KnownNames names) {
    this.names = names;
  }

  /** A subcomponent's. */
  public @Nullable RecordLocation recordsAt(Value value, List<Grant> allow) {
    Section section = value.section("\"visibility\"");
    Value type = section.require("type", "employee");
    List<String> path =
        section.require("records", "/items").parse(VisibilityReader::pointer).orElse(List.of());
    int size = section.get("max-size").size(USUAL_SIZE, LARGEST_SIZE);
    type.name().ifPresent(name -> uses.add(Map.entry(name, type)));
    Value guard = section.get("guard-writes");
    boolean guardWrites = guard.bool(false);
    List<Grant> writers = allow.stream().filter(VisibilityReader::coversWrites).toList();
    if (!guard.isPresent() && !writers.isEmpty()) {
      boolean forAnyone = writers.stream().anyMatch(grant -> grant.who().anyone());
      type.name().ifPresent(name -> unguarded.add(new Unguarded(name, forAnyone, value)));
    }
    return type.name().map(name -> new RecordLocation(name, path, size, guardWrites)).orElse(null);
  }

  private static boolean coversWrites(Grant grant) {
    return grant.methods().isEmpty()
        || !Set.of("GET", "HEAD", "OPTIONS").containsAll(grant.methods());
  }

  /** Nothing is hidden if no filter has {@code rows}, and one is for all who can write. */
  private static void warnIfRecordsCanBeHidden(Unguarded use, List<VisibilityFilter> filters) {
    List<VisibilityFilter> ofType =
        filters.stream().filter(filter -> filter.type().equals(use.type())).toList();
    boolean allHaveOne =
        ofType.stream()
            .map(VisibilityFilter::who)
            .anyMatch(who -> who.anyone() || (who.namesNobody() && !use.forAnyone()));
    if (ofType.stream().anyMatch(filter -> filter.rows() != null || !allHaveOne)) {
      use.place()
          .keyWarning(
              "a write such as DELETE reaches the backend even for a hidden record; add guard-writes: true, or allow only methods: [GET]; if the backend checks writes itself, add guard-writes: false");
    }
  }

  /** Call it after the subcomponents have been read. */
  public Visibility filters(Value list, Users users, DirectorySettings directory) {

    Supplier<Set<String>> personFields = Suppliers.memoize(() -> personFields(users, directory));
    List<VisibilityFilter> filters =
        list.someItems().stream()
            .map(item -> filter(item.section("filter"), personFields))
            .toList();
    Set<String> types =
        filters.stream().map(VisibilityFilter::type).collect(ImmutableSet.toImmutableSet());
    uses.stream()
        .filter(use -> !types.contains(use.getKey()))
        .forEach(
            use ->
                use.getValue()
                    .unknown("type", use.getKey(), "the filters under \"visibility\"", types));
    unguarded.forEach(use -> warnIfRecordsCanBeHidden(use, filters));
    return new Visibility(filters);
  }

  /** As far as the file shows them. A command can add others. */
  private static Set<String> personFields(Users users, DirectorySettings directory) {
    Set<String> fields = new TreeSet<>(TableKind.USERS.fields().keySet());
    fields.add(Fields.GROUPS);
    users.all().forEach(user -> fields.addAll(user.person().attributes().keySet()));
    directory.sources().stream()
        .flatMap(source -> Stream.ofNullable(source.layouts().get(TableKind.USERS)))
        .forEach(layout -> fields.addAll(layout.columns().keySet()));
    return fields;
  }

  private VisibilityFilter filter(Section filter, Supplier<Set<String>> personFields) {
    Optional<String> name = filterNames.name(filter, "own-site-only");
    Value type = filter.require("type", "employee");
    type.name()
        .filter(
            text ->
                !text.equals(Visibility.PERSON)
                    && uses.stream().noneMatch(use -> use.getKey().equals(text)))
        .ifPresent(
            text ->
                type.warning(
                    "no subcomponent has this type, so the filter does nothing; the people list's type is \"person\""));
    boolean ofPeople = type.name().equals(Optional.of(Visibility.PERSON));
    List<Mask> mask = new ArrayList<>();
    for (Map.Entry<String, Value> entry : filter.get("mask").entries().entrySet()) {
      String field = entry.getKey();
      Value standIn = entry.getValue();
      List<String> path = field.startsWith("/") ? steps(field) : List.of(field);
      standIn.text().ifPresent(text -> mask.add(new Mask(path, field.startsWith("/"), text)));
      if (ofPeople) {
        checkPersonField(path, standIn, personFields.get());
      } else if (!field.startsWith("/") && field.contains(".")) {
        standIn.keyWarning(
            "this masks only a field with a dot in its name; for a nested one write "
                + ErrorPhrases.quote("/" + field.replace('.', '/')));
      }
    }
    Grant.Who who = who(filter.require("for", "{roles: [staff]}"), filter);
    names.warnings().noteRoles(who.roles());
    return new VisibilityFilter(
        name.orElse(""),
        type.name().orElse(""),
        who,
        filter.get("priority").number(100, 0, 1_000_000),
        filter
            .get("rows")
            .parse(text -> Expression.compile(text, ExpressionKind.ROWS))
            .orElse(null),
        List.copyOf(mask));
  }

  /** A mask that misses its field hides nothing. */
  private static void checkPersonField(List<String> path, Value place, Set<String> known) {
    if (path.size() > 1 || path.get(0).startsWith("attributes.")) {
      place.keyError(
          "a person's attributes stand beside their login; write just the name, like {salary: \"***\"}");
    } else if (!known.contains(path.get(0))) {
      ErrorPhrases.closest(path.get(0), known)
          .ifPresent(
              close ->
                  place.keyWarning(
                      "no person in this file or its sources has this field, so it may mask nothing; did you mean "
                          + ErrorPhrases.quote(close)
                          + "?"));
    }
  }

  private Grant.Who who(Value value, Section filter) {
    if (!value.isMapping()) {
      return value
          .choice(ImmutableMap.of("anyone", Grant.Who.ANYONE, "signed-in", Grant.Who.SIGNED_IN))
          .orElse(Grant.Who.SIGNED_IN);
    }
    Section who = value.section("\"for\" of " + filter.label());
    if (value.entries().isEmpty()) {
      value.error("this is empty; for every signed-in person, write signed-in");
    }
    return new Grant.Who(
        false,
        names.users(who.get("users")),
        names.groups(who.get("groups")),
        names.roles(who.get("roles"), filter),
        Set.of());
  }

  private static List<String> pointer(String text) throws InvalidRuleException {
    if (!text.isEmpty() && (!text.startsWith("/") || text.equals("/"))) {
      throw new InvalidRuleException(
          "write a JSON Pointer like /items, or \"\" for the whole reply");
    }
    return text.isEmpty() ? List.of() : steps(text);
  }

  private static List<String> steps(String pointer) {
    return Splitter.on('/')
        .splitToStream(pointer.substring(1))
        .map(step -> step.replace("~1", "/").replace("~0", "~"))
        .toList();
  }
}
