package dev.gatehouse.pdp.authzen;

import dev.gatehouse.config.decisionpoints.AuthZenApi;
import dev.gatehouse.config.values.Field;
import dev.gatehouse.pdp.remote.BoundedHttp;
import dev.gatehouse.policy.facts.Question;
import java.io.ByteArrayOutputStream;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonWriteFeature;

/**
 * Words a question as an access evaluation. Answers are cached under these bytes, so this runs on
 * every request, and leaves out the mapper's search for serializers.
 */
final class EvaluationBody {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private EvaluationBody() {}

  static byte[] of(AuthZenApi api, String subject, Question question) {
    ByteArrayOutputStream body = new ByteArrayOutputStream(0);
    try (JsonGenerator json = JSON.createGenerator(ObjectWriteContext.empty(), body)) {
      json.writeStartObject();
      entity(json.writeName("subject"), api.subject(), subject, question);
      json.writeObjectPropertyStart("action")
          .writeStringProperty("name", question.method())
          .writeEndObject();
      entity(json.writeName("resource"), api.resource(), question.resource(), question);
      json.writeEndObject();
    }
    return body.toByteArray();
  }

  private static void entity(
      JsonGenerator json, AuthZenApi.Entity entity, String id, Question question) {
    json.writeStartObject()
        .writeStringProperty("type", entity.type())
        .writeStringProperty("id", id)
        .writeObjectPropertyStart("properties");
    for (Map.Entry<String, Field> property : entity.properties().entrySet()) {
      Object value = property.getValue().of(question);
      if (value != null) {
        value(json.writeName(property.getKey()), value);
      }
    }
    json.writeEndObject().writeEndObject();
  }

  private static void value(JsonGenerator json, @Nullable Object value) {
    if (value instanceof String text) {
      json.writeString(text);
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      map.forEach((name, member) -> value(json.writeName(String.valueOf(name)), member));
      json.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      json.writeStartArray();
      items.forEach(item -> value(json, item));
      json.writeEndArray();
    } else {
      json.writeRawValue(BoundedHttp.JSON.writeValueAsString(value));
    }
  }
}
