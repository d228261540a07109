package dev.gatehouse.config.directory;

import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.ExpressionKind;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The fields of one source's accounts. It reports any other that a key or an expression names. */
final class KnownFields {
  private final Section source;
  private final Set<String> fields = new LinkedHashSet<>(TableKind.USERS.fields().keySet());

  /** {@code mapped} are those that the source adds to the usual ones. */
  KnownFields(Section source, Set<String> mapped) {
    this.source = source;
    fields.addAll(mapped);
  }

  String checked(String field, Value place) {
    if (!fields.contains(field)) {
      place.unknown("field", field, source.label(), fields);
    }
    return field;
  }

  @Nullable Expression expression(Value value, ExpressionKind kind) {
    Optional<Expression> expression = value.parse(text -> Expression.compile(text, kind));
    expression.ifPresent(compiled -> check(compiled, value));
    return expression.orElse(null);
  }

  void check(Expression expression, Value place) {
    expression.fieldsOf("account").stream()
        .filter(field -> !field.equals(Fields.GROUPS))
        .forEach(field -> checked(field, place));
  }
}
