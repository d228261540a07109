package dev.gatehouse.gateway.reply.visibility;

import com.google.common.primitives.Ints;
import dev.gatehouse.policy.visibility.Masks;
import dev.gatehouse.policy.visibility.View;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * Copies a JSON document, with only the records and fields that a view shows. Whatever cannot be
 * copied so is refused.
 *
 * <p>An object that is taken for one record may be a wrapper around many, as when {@code /search}
 * fits {@code /{id}}, and an error can quote any record. So inside those two, each object that has
 * a field by which records are hidden is judged as a record too.
 */
final class JsonRecords {
  private static final JsonMapper JSON =
      JsonMapper.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  /** One of the two ways to copy. {@code path} leads to the records. */
  interface Filter {
    byte[] apply(byte[] json, List<String> path, View view);
  }

  /** What stands where the records should be. */
  enum Found {
    /** Also one that is null or left out. */
    LIST,
    RECORD,
    RECORD_WITH_HIDDEN_ONES
  }

  private final JsonParser in;
  private final JsonGenerator out;
  private final View view;
  private @Nullable Found found;
  private boolean leftOut;

  private JsonRecords(JsonParser in, JsonGenerator out, View view) {
    this.in = in;
    this.out = out;
    this.view = view;
  }

  /** For a successful reply. */
  static byte[] filter(byte[] json, List<String> path, View view) {
    ByteArrayOutputStream result = new ByteArrayOutputStream();
    run(json, view, result, copy -> copy.success(path));
    return result.toByteArray();
  }

  /** For an error, which need not have records. */
  static byte[] filterError(byte[] json, List<String> path, View view) {
    ByteArrayOutputStream result = new ByteArrayOutputStream();
    run(json, view, result, copy -> copy.error(path));
    return result.toByteArray();
  }

  /** Refuses what {@link #filter} does, and copies nothing. */
  static Found find(byte[] json, List<String> path, View view) {
    return run(json, view, OutputStream.nullOutputStream(), copy -> copy.success(path)).found();
  }

  private static JsonRecords run(
      byte[] json, View view, OutputStream result, Consumer<JsonRecords> document) {
    try (JsonParser in = JSON.createParser(json);
        JsonGenerator out = JSON.createGenerator(result)) {
      JsonRecords copy = new JsonRecords(in, out, view);
      if (in.nextToken() == null) {
        throw ReplyFilter.refusal("is empty");
      }
      document.accept(copy);
      if (in.nextToken() != null) {
        throw ReplyFilter.refusal("has more than one JSON document");
      }
      return copy;
    } catch (JacksonException e) {
      throw ReplyFilter.refusal("is not valid JSON, or has a key twice");
    }
  }

  private void success(List<String> path) {
    copy(path, view.masksOutsideRecords());
    found();
  }

  private Found found() {
    if (found == null) {
      throw ReplyFilter.refusal("lacks the records");
    }
    return found;
  }

  /**
   * Copies the value at the parser. {@code rest} leads from it to the records, and is null off that
   * way.
   */
  private void copy(@Nullable List<String> rest, Masks masks) {
    String standIn = masks.standIn();
    if (rest == null && standIn != null) {
      in.skipChildren();
      out.writeString(standIn);
    } else if (rest != null && in.currentToken() == JsonToken.VALUE_NULL) {
      found = Found.LIST;
      out.writeNull();
    } else if (rest != null && rest.isEmpty()) {
      records();
    } else if (!in.currentToken().isStructStart()) {
      JsonValues.writeScalar(JsonValues.read(in), out);
    } else if (copyMembers(rest, masks) == 0 && rest != null) {
      // Some backends leave an empty list out. With nothing beside it, it cannot be elsewhere.
      found = Found.LIST;
    }
  }

  /** Copies an object or a list, and gives its size. */
  private int copyMembers(@Nullable List<String> rest, Masks masks) {
    int count = 0;
    if (in.currentToken() == JsonToken.START_OBJECT) {
      out.writeStartObject();
      for (String name = in.nextName(); name != null; name = in.nextName(), count++) {
        out.writeName(name);
        in.nextToken();
        copy(after(rest, name), masks.field(name));
      }
      out.writeEndObject();
    } else {
      out.writeStartArray();
      for (; in.nextToken() != JsonToken.END_ARRAY; count++) {
        copy(after(rest, Integer.toString(count)), masks.item(count));
      }
      out.writeEndArray();
    }
    return count;
  }

  private static @Nullable List<String> after(@Nullable List<String> rest, String step) {
    return rest != null && rest.get(0).equals(step) ? rest.subList(1, rest.size()) : null;
  }

  private void records() {
    if (in.currentToken() != JsonToken.START_ARRAY) {
      if (!record(true)) {
        throw ReplyFilter.notFound();
      }
      found = leftOut ? Found.RECORD_WITH_HIDDEN_ONES : Found.RECORD;
      return;
    }
    found = Found.LIST;
    out.writeStartArray();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      if (in.currentToken() != JsonToken.VALUE_NULL) {
        record(false);
      }
    }
    out.writeEndArray();
  }

  /** Whether it was shown. */
  private boolean record(boolean alone) {
    if (in.currentToken() != JsonToken.START_OBJECT) {
      throw ReplyFilter.refusal("has something other than records where those should be");
    }
    Map<String, Object> record = JsonValues.readObject(in);
    boolean shown = view.shows(JsonValues.plain(record));
    if (shown) {
      boolean mayBeWrapper = alone || !view.takesForRecord(record.keySet());
      write(record, view.masksOf(record.keySet()), mayBeWrapper ? this::isHidden : any -> false);
    }
    return shown;
  }

  private void error(List<String> path) {
    Object error = JsonValues.read(in);
    // An error that is itself at the place of the records is seldom one.
    Object records = path.isEmpty() ? null : at(error, path);
    if (records instanceof List<?> items) {
      items.removeIf(item -> item instanceof Map<?, ?> one && !view.shows(JsonValues.plain(one)));
    } else if (records instanceof Map<?, ?> one && !view.shows(JsonValues.plain(one))) {
      one.clear();
    }
    if (isHidden(error)) {
      throw ReplyFilter.refusal("is a hidden record");
    }
    write(error, view.masksOutsideRecords(), this::isHidden);
  }

  private static @Nullable Object at(Object document, List<String> path) {
    Object value = document;
    for (String step : path) {
      Integer index = Ints.tryParse(step);
      if (value instanceof Map<?, ?> fields) {
        value = fields.get(step);
      } else if (value instanceof List<?> items && index != null && index >= 0) {
        value = index < items.size() ? items.get(index) : null;
      } else {
        return null;
      }
    }
    return value;
  }

  private boolean isHidden(Object value) {
    boolean hidden =
        value instanceof Map<?, ?> fields
            && view.hidesObject(fields.keySet(), () -> JsonValues.plain(fields));
    leftOut |= hidden;
    return hidden;
  }

  /** Writes a value that has been read, without the values inside it that are {@code hidden}. */
  private void write(Object value, Masks masks, Predicate<Object> hidden) {
    String standIn = masks.standIn();
    if (standIn != null) {
      out.writeString(standIn);
    } else if (value instanceof Map<?, ?> fields) {
      out.writeStartObject();
      fields.forEach(
          (name, inner) -> {
            if (!hidden.test(inner)) {
              out.writeName((String) name);
              write(inner, masks.field((String) name), hidden);
            }
          });
      out.writeEndObject();
    } else if (value instanceof List<?> items) {
      out.writeStartArray();
      for (int i = 0; i < items.size(); i++) {
        if (!hidden.test(items.get(i))) {
          write(items.get(i), masks.item(i), hidden);
        }
      }
      out.writeEndArray();
    } else {
      JsonValues.writeScalar(value, out);
    }
  }
}
