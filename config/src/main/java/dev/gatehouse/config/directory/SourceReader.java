package dev.gatehouse.config.directory;

import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.UniqueValues;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.ExpressionKind;
import dev.gatehouse.policy.condition.JoinRule;
import dev.gatehouse.policy.path.LetterCase;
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

/** Reads one of {@code directory.sources}. */
final class SourceReader {
  private final Section source;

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
    Tables tables = SourceKinds.read(source);
    Map<TableKind, Source.Layout> layouts = new EnumMap<>(TableKind.class);
    layouts.putAll(tables.layouts());
    Map<String, String> columns = ColumnsReader.read(source.get("map"));
    source.get("key").name().ifPresent(column -> columns.put(Fields.KEY, column));
    layouts.put(TableKind.USERS, new Source.Layout(columns));
    KnownFields fields = new KnownFields(source, columns.keySet());
    Set<String> required = new LinkedHashSet<>();
    source
        .get("required")
        .items()
        .forEach(item -> item.name().ifPresent(field -> required.add(fields.checked(field, item))));
    String dateFormat = source.get("date-format").parse(SourceReader::dateFormat).orElse("");
    boolean provision = source.get("provision").bool(false);
    Duration every = source.get("every").duration(Duration.ofMinutes(5));
    if (every.toMillis() < 1000) {
      source.get("every").error("\"every\" must be at least 1s");
    }
    Source.Inbox inbox =
        inbox(source.get("inbox").section("\"inbox\" of " + source.label()), fields);
    Map<String, Flow> flows = new LinkedHashMap<>();
    source
        .get("flow")
        .entries()
        .forEach(
            (attribute, value) -> flows.put(attribute, FlowReader.read(attribute, value, fields)));
    Expression accountsFor = fields.expression(source.get("accounts-for"), ExpressionKind.PERSON);
    Optional<Source> read =
        name.map(
            text ->
                new Source(
                    text,
                    tables.place(),
                    layouts,
                    required,
                    dateFormat,
                    provision,
                    every,
                    inbox,
                    flows,
                    accountsFor));
    read.filter(Source::sendsChanges)
        .flatMap(sender -> sender.place().neededForChanges())
        .ifPresent(cure -> source.error(source.label() + " sends changes out; " + cure));
    return read;
  }

  private Source.Inbox inbox(Section inbox, KnownFields fields) {
    Optional<JoinRule> join = inbox.get("join").parse(JoinRule::compile);
    join.ifPresent(rule -> fields.check(rule.expression(), inbox.get("join")));
    if (inbox.get("create").isPresent() && !source.get("provision").bool(false)) {
      inbox
          .get("create")
          .keyError("this source creates nobody; add provision: true, or remove this");
    }
    return new Source.Inbox(
        fields.expression(inbox.get("eligible"), ExpressionKind.ACCOUNT),
        join.orElseGet(SourceReader::usualJoin),
        fields.expression(inbox.get("create"), ExpressionKind.ACCOUNT));
  }

  private static JoinRule usualJoin() {
    try {
      return JoinRule.compile(JoinRule.USUAL);
    } catch (InvalidRuleException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String dateFormat(String text) throws InvalidRuleException {
    try {
      DateTimeFormatter format = DateTimeFormatter.ofPattern(text, Locale.ENGLISH);
      LocalDate day = LocalDate.of(2026, 3, 4);
      if (LocalDate.parse(format.format(day.atStartOfDay(ZoneOffset.UTC)), format).equals(day)) {
        return text;
      }
    } catch (IllegalArgumentException | DateTimeException e) {
      // The same message fits.
    }
    throw new InvalidRuleException(
        "write it like dd/MM/yyyy or MM/dd/yyyy, with a capital M for the month and small d and y");
  }
}
