package dev.gatehouse.directory.store;

import tools.jackson.databind.json.JsonMapper;

/** Values that lie in one column. The names of their records' components are part of the format. */
public final class Json {
  private Json() {}

  public static String write(Object value) {
    return JsonMapper.shared().writeValueAsString(value);
  }

  public static <T> T read(String json, Class<T> type) {
    return JsonMapper.shared().readValue(json, type);
  }
}
