package dev.gatehouse.gateway.visibility;

import com.google.common.primitives.Longs;
import dev.gatehouse.policy.visibility.View;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * Copies a JSON document, with only the records and fields that a view shows. Numbers keep their
 * digits.
 */
final class JsonRecords {
  private static final JsonMapper JSON =
      JsonMapper.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  /** As objects, a record takes many times the room of its text. */
  private static final int MOST_VALUES = 50_000;

  /** A number or a null, as it was written. {@code value} is what a condition sees. */
  private record Literal(String text, @Nullable Object value) {}

  private final JsonParser in;
  private final JsonGenerator out;
  private final View view;
  private boolean found;
  private int values;

  private JsonRecords(JsonParser in, JsonGenerator out, View view) {
    this.in = in;
    this.out = out;
    this.view = view;
  }

  /** Throws {@link Refused}. */
  static byte[] filter(byte[] json, List<String> path, View view) {
    ByteArrayOutputStream result = new ByteArrayOutputStream();
    try (JsonParser in = JSON.createParser(json);
        JsonGenerator out = JSON.createGenerator(result)) {
      JsonRecords copy = new JsonRecords(in, out, view);
      if (in.nextToken() == null) {
        throw ReplyFilter.refusal("is empty");
      }
      copy.copy(path);
      if (!copy.found || in.nextToken() != null) {
        throw ReplyFilter.refusal(
            copy.found ? "has more than one JSON document" : "lacks the records");
      }
    } catch (JacksonException e) {
      throw ReplyFilter.refusal("is not valid JSON, or has a key twice");
    }
    return result.toByteArray();
  }

  /**
   * Copies the value at the parser. {@code rest} leads from it to the records, and is null off that
   * way.
   */
  private void copy(@Nullable List<String> rest) {
    if (rest != null && rest.isEmpty()) {
      records();
    } else if (in.currentToken() == JsonToken.START_OBJECT) {
      out.writeStartObject();
      for (String name = in.nextName(); name != null; name = in.nextName()) {
        out.writeName(name);
        in.nextToken();
        copy(after(rest, name));
      }
      out.writeEndObject();
    } else if (in.currentToken() == JsonToken.START_ARRAY) {
      out.writeStartArray();
      for (int i = 0; in.nextToken() != JsonToken.END_ARRAY; i++) {
        copy(after(rest, Integer.toString(i)));
      }
      out.writeEndArray();
    } else {
      values = 0;
      write(read());
    }
  }

  private static @Nullable List<String> after(@Nullable List<String> rest, String step) {
    return rest != null && rest.get(0).equals(step) ? rest.subList(1, rest.size()) : null;
  }

  private void records() {
    found = true;
    if (in.currentToken() != JsonToken.START_ARRAY) {
      if (!record()) {
        throw ReplyFilter.notFound();
      }
      return;
    }
    out.writeStartArray();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      record();
    }
    out.writeEndArray();
  }

  /** Whether it was shown. */
  private boolean record() {
    if (in.currentToken() != JsonToken.START_OBJECT) {
      throw ReplyFilter.refusal("has something other than records where those should be");
    }
    values = 0;
    Map<String, Object> record = object();
    boolean shown = view.shows(plain(record));
    if (shown) {
      write(view.masked(record));
    }
    return shown;
  }

  private Map<String, Object> object() {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (String name = in.nextName(); name != null; name = in.nextName()) {
      in.nextToken();
      fields.put(name, read());
    }
    return fields;
  }

  private Object read() {
    if (++values > MOST_VALUES) {
      throw ReplyFilter.refusal("has a record with more than " + MOST_VALUES + " values");
    }
    return switch (in.currentToken()) {
      case START_OBJECT -> object();
      case START_ARRAY -> {
        List<Object> items = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
          items.add(read());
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
  private static Map<String, Object> plain(Map<?, ?> fields) {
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
                ? items.stream().map(JsonRecords::plainValue).filter(Objects::nonNull).toList()
                : value;
  }

  private void write(Object value) {
    if (value instanceof Map<?, ?> fields) {
      out.writeStartObject();
      fields.forEach(
          (name, inner) -> {
            out.writeName((String) name);
            write(inner);
          });
      out.writeEndObject();
    } else if (value instanceof List<?> items) {
      out.writeStartArray();
      items.forEach(this::write);
      out.writeEndArray();
    } else if (value instanceof String text) {
      out.writeString(text);
    } else {
      out.writeRawValue(value instanceof Literal literal ? literal.text() : value.toString());
    }
  }
}
