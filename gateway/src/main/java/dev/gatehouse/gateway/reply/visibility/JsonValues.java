package dev.gatehouse.gateway.reply.visibility;

import com.google.common.primitives.Longs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Reads JSON values as maps, lists and scalars, in a form in which numbers keep their digits. */
final class JsonValues {
  /** As objects, a record takes many times the room of its text. */
  private static final int MOST_VALUES = 50_000;

  /** A number or a null, as it was written. {@code value} is what a condition sees. */
  private record Literal(String text, @Nullable Object value) {}

  private final JsonParser in;
  private int values;

  private JsonValues(JsonParser in) {
    this.in = in;
  }

  /** The value that starts at the parser's token. */
  static Object read(JsonParser in) {
    return new JsonValues(in).value();
  }

  /** The object that starts at the parser's token. */
  static Map<String, Object> readObject(JsonParser in) {
    return new JsonValues(in).object();
  }

  private Map<String, Object> object() {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (String name = in.nextName(); name != null; name = in.nextName()) {
      in.nextToken();
      fields.put(name, value());
    }
    return fields;
  }

  private Object value() {
    if (++values > MOST_VALUES) {
      throw ReplyFilter.refusal("has a record with more than " + MOST_VALUES + " values");
    }
    return switch (in.currentToken()) {
      case START_OBJECT -> object();
      case START_ARRAY -> {
        List<Object> items = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
          items.add(value());
        }
        yield items;
      }
      // One beyond 64 bits is text to a condition, since as a double it would equal its neighbours.
      case VALUE_NUMBER_INT ->
          new Literal(
              in.getString(),
              Objects.<Object>requireNonNullElse(Longs.tryParse(in.getString()), in.getString()));
      case VALUE_NUMBER_FLOAT -> new Literal(in.getString(), Double.valueOf(in.getString()));
      case VALUE_NULL -> new Literal("null", null);
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      default -> in.getString();
    };
  }

  /** For a condition, to which a null is a missing field. */
  static Map<String, Object> plain(Map<?, ?> fields) {
    Map<String, Object> plain = new HashMap<>();
    fields.forEach(
        (name, value) -> plain.compute((String) name, (same, none) -> plainValue(value)));
    return plain;
  }

  private static @Nullable Object plainValue(Object value) {
    return value instanceof Literal literal
        ? literal.value()
        : value instanceof Map<?, ?> fields
            ? plain(fields)
            : value instanceof List<?> items
                ? items.stream().map(JsonValues::plainValue).filter(Objects::nonNull).toList()
                : value;
  }

  static void writeScalar(Object value, JsonGenerator out) {
    if (value instanceof String text) {
      out.writeString(text);
    } else {
      out.writeRawValue(value instanceof Literal literal ? literal.text() : value.toString());
    }
  }
}
