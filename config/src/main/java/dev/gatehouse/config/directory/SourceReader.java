package dev.gatehouse.config.directory;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.UniqueValues;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.ExpressionKind;
import dev.gatehouse.policy.condition.JoinRule;
import dev.gatehouse.policy.condition.LooseComparison;
import dev.gatehouse.policy.path.LetterCase;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one of {@code directory.sources}. */
final class SourceReader {
  private final Section source;
  private final Map<TableKind, Source.Layout> layouts = new EnumMap<>(TableKind.class);
  private final Set<String> fields = new LinkedHashSet<>(TableKind.USERS.fields().keySet());

  SourceReader(Section source) {
    this.source = source;
  }

  Optional<Source> read(UniqueValues names) {
    Optional<String> name = source.name("name", "hr");
    name.ifPresent(
        text -> {
          if (!text.matches("[A-Za-z0-9][\\w-]{0,63}")) {
            source
                .get("name")
                .error(
                    "a source's name is part of file names; use up to 64 letters, digits and dashes");
          }
          names.add(
              LetterCase.fold(text),
              source.get("name"),
              "the name " + ErrorPhrases.quote(text),
              "rename one of them");
        });
    Source.Place place = place();
    Map<String, String> columns = columns(source.get("map"));
    source.get("key").name().ifPresent(column -> columns.put(Fields.KEY, column));
    layouts.put(TableKind.USERS, new Source.Layout(columns));
    fields.addAll(columns.keySet());
    Set<String> required = new LinkedHashSet<>();
    source
        .get("required")
        .items()
        .forEach(item -> item.name().ifPresent(field -> required.add(known(field, item))));
    String dateFormat = source.get("date-format").parse(SourceReader::dateFormat).orElse("");
    boolean provision = source.get("provision").bool(false);
    Duration every = source.get("every").duration(Duration.ofMinutes(5));
    if (every.toMillis() < 1000) {
      source.get("every").error("\"every\" must be at least 1s");
    }
    Source.Inbox inbox = inbox(source.get("inbox").section("\"inbox\" of " + source.label()));
    Map<String, Flow> flows = new LinkedHashMap<>();
    source
        .get("flow")
        .entries()
        .forEach((attribute, value) -> flows.put(attribute, flow(attribute, value)));
    Expression accountsFor = expression(source.get("accounts-for"), ExpressionKind.PERSON);
    Optional<Source> read =
        name.map(
            text ->
                new Source(
                    text,
                    place,
                    layouts,
                    required,
                    dateFormat,
                    provision,
                    every,
                    inbox,
                    flows,
                    accountsFor));
    if (read.filter(Source::sendsChanges).isPresent()
        && place instanceof Source.FlatFiles files
        && files.export() == null) {
      source.error(
          source.label()
              + " sends changes out; add a directory for them under \"csv\", like export: outbound");
    }
    return read;
  }

  private Source.Place place() {
    Section sql = source.get("sql").section("\"sql\" of " + source.label());
    Section csv =
        (sql.isPresent() ? source.get("csv") : source.require("csv", "{users: people.csv}"))
            .section("\"csv\" of " + source.label());
    Source.Place files = files(csv);
    Source.Place database =
        new Source.Sql(
            sql.require("url", "\"jdbc:postgresql://db.example.com/connector\"")
                .parse(SourceReader::url)
                .orElse(""),
            sql.get("user").name().orElse(""),
            sql.get("password").text().orElse(""));
    if (!sql.isPresent()) {
      return files;
    }
    if (csv.isPresent()) {
      source.get("sql").keyError(source.label() + " has both csv and sql; make a source for each");
    }
    Stream.of(TableKind.values()).forEach(kind -> layouts.put(kind, new Source.Layout(Map.of())));
    return database;
  }

  private Source.Place files(Section csv) {
    Map<TableKind, Path> files = new EnumMap<>(TableKind.class);
    for (TableKind kind : TableKind.values()) {
      Value value =
          kind == TableKind.USERS ? csv.require(kind.key(), "people.csv") : csv.get(kind.key());
      Map<String, String> columns = new LinkedHashMap<>();
      if (value.isMapping() && kind != TableKind.USERS) {
        Section table = value.section(ErrorPhrases.quote(kind.key()));
        columns.putAll(columns(table.get("map")));
        columns.keySet().stream()
            .filter(field -> !kind.fields().containsKey(field))
            .forEach(
                field ->
                    table
                        .get("map")
                        .unknown("field", field, table.label(), kind.fields().keySet()));
        value = table.require("file", kind.key() + ".csv");
      }
      value
          .path()
          .ifPresent(
              file -> {
                files.put(kind, file);
                layouts.put(kind, new Source.Layout(columns));
              });
    }
    return new Source.FlatFiles(
        files,
        csv.get("encoding").parse(SourceReader::charset).orElse(null),
        csv.get("export").path().orElse(null));
  }

  private static Map<String, String> columns(Value map) {
    Map<String, String> columns = new LinkedHashMap<>();
    map.entries()
        .forEach(
            (field, column) -> {
              // A misspelt switch would become a harmless attribute, and its leavers would stay in.
              TableKind.USERS.fields().keySet().stream()
                  .filter(
                      usual ->
                          !usual.equals(field)
                              && usual
                                  .replace("-", "")
                                  .equalsIgnoreCase(field.replaceAll("[-_ ]", "")))
                  .forEach(
                      usual -> column.keyError("write this field as " + ErrorPhrases.quote(usual)));
              if (field.equals(Fields.GROUPS)) {
                column.keyError(
                    "groups come from a file of their own; name it under csv.memberships");
              }
              column.name().ifPresent(name -> columns.put(field, name));
            });
    return columns;
  }

  private String known(String field, Value place) {
    if (!fields.contains(field)) {
      place.unknown("field", field, source.label(), fields);
    }
    return field;
  }

  private @Nullable Expression expression(Value value, ExpressionKind expressionKind) {
    Optional<Expression> expression = value.parse(text -> Expression.compile(text, expressionKind));
    expression.ifPresent(compiled -> checkFields(compiled, value));
    return expression.orElse(null);
  }

  private void checkFields(Expression expression, Value place) {
    expression.fieldsOf("account").stream()
        .filter(field -> !field.equals(Fields.GROUPS))
        .forEach(field -> known(field, place));
  }

  private Source.Inbox inbox(Section inbox) {
    Optional<JoinRule> join = inbox.get("join").parse(JoinRule::compile);
    join.ifPresent(rule -> checkFields(rule.expression(), inbox.get("join")));
    if (inbox.get("create").isPresent() && !source.get("provision").bool(false)) {
      inbox
          .get("create")
          .keyError("this source creates nobody; add provision: true, or remove this");
    }
    return new Source.Inbox(
        expression(inbox.get("eligible"), ExpressionKind.ACCOUNT),
        join.orElseGet(SourceReader::usualJoin),
        expression(inbox.get("create"), ExpressionKind.ACCOUNT));
  }

  private static JoinRule usualJoin() {
    try {
      return JoinRule.compile(JoinRule.USUAL);
    } catch (InvalidRuleException e) {
      throw new IllegalStateException(e);
    }
  }

  private Flow flow(String attribute, Value value) {
    Section flow = value.section("the flow of " + ErrorPhrases.quote(attribute));
    String direction =
        flow.get("direction")
            .choice(Maps.asMap(ImmutableSet.of("in", "out", "both", "none"), word -> word))
            .orElse("in");
    boolean both = direction.equals("both");
    boolean plain = attribute.equals(Fields.GROUPS) || attribute.equals(Fields.ACTIVE);
    boolean isSwitch = Fields.SWITCHES.containsKey(attribute);
    if (!plain && !isSwitch && !Fields.isAttribute(known(attribute, value))) {
      value.keyError(
          ErrorPhrases.quote(attribute) + " is about the account, and does not flow; remove it");
    }
    Map<String, String> lookup = new LinkedHashMap<>();
    flow.get("lookup")
        .entries()
        .forEach((from, to) -> to.text().ifPresent(text -> lookup.put(from, text)));
    if (lookup.keySet().stream().map(LooseComparison::key).distinct().count() < lookup.size()
        || (both
            && lookup.values().stream().map(LooseComparison::key).distinct().count()
                < lookup.size())) {
      flow.get("lookup")
          .error(
              "this table has a value twice, in this or another letter case, so looking it up would be a guess");
    }
    Flow read =
        new Flow(
            both || direction.equals("in"),
            both || direction.equals("out"),
            flow.get("priority").number(Flow.USUAL_PRIORITY, 0, 1_000_000),
            expression(flow.get("transform"), ExpressionKind.TRANSFORM),
            expression(flow.get("transform-out"), ExpressionKind.TRANSFORM),
            lookup,
            flow.get("handler").name().orElse(""));
    if (read.transformOut() != null && !both) {
      flow.get("transform-out")
          .keyError("this is for direction: both; with one direction, write transform");
    }
    boolean converts =
        read.transform() != null || (!isSwitch && !lookup.isEmpty()) || !read.handler().isEmpty();
    if ((plain
            || isSwitch
            || attribute.equals(Fields.MANAGER)
            || attribute.equals(Fields.LOCATION)
            || attribute.equals(Fields.BUSINESS_ROLE))
        && (both || converts)) {
      flow.error(
          ErrorPhrases.quote(attribute)
              + " flows one way and unchanged; keep only direction: in, out or none, and for a switch lookup");
    }
    return read;
  }

  private static String dateFormat(String text) throws InvalidRuleException {
    try {
      DateTimeFormatter format = DateTimeFormatter.ofPattern(text, Locale.ENGLISH);
      LocalDate day = LocalDate.of(2026, 3, 4);
      if (LocalDate.parse(format.format(day.atStartOfDay(ZoneOffset.UTC)), format).equals(day)) {
        return text;
      }
    } catch (IllegalArgumentException | DateTimeException e) {
      // The same advice fits.
    }
    throw new InvalidRuleException(
        "write it like dd/MM/yyyy or MM/dd/yyyy, with a capital M for the month and small d and y");
  }

  private static Charset charset(String text) throws InvalidRuleException {
    try {
      return Charset.forName(text);
    } catch (IllegalArgumentException e) {
      throw new InvalidRuleException(
          "Java has no such encoding; write it like windows-1250 or Shift_JIS");
    }
  }

  private static String url(String text) throws InvalidRuleException {
    if (!text.startsWith("jdbc:")) {
      throw new InvalidRuleException("write it like jdbc:postgresql://db.example.com/connector");
    }
    return text;
  }
}
