package dev.gatehouse.config.decisionpoints;

import dev.gatehouse.config.values.Field;
import dev.gatehouse.config.values.Url;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An OpenID AuthZEN server, and how questions are worded for it.
 *
 * @param token sent as a bearer token, unless null
 */
public record AuthZenApi(
    Url url, @Nullable String token, Entity subject, Field subjectId, Entity resource)
    implements DecisionPointSettings.Protocol {
  public static final String EVALUATION_PATH = "/access/v1/evaluation";

  /** A subject's or resource's type, and where its properties come from. */
  public record Entity(String type, Map<String, Field> properties) {}

  @Override
  public String toString() {
    return url.toString();
  }
}
