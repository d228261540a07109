package dev.gatehouse.gateway.signin;

import com.google.common.collect.ImmutableMap;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;

/** A token's claims, in the plain types that conditions and headers can use. */
final class Claims {
  private Claims() {}

  /** Times become seconds, as they are in the token, and nulls are left out. */
  static Map<String, Object> plain(Map<?, ?> claims) {
    ImmutableMap.Builder<String, Object> plain = ImmutableMap.builder();
    claims.forEach(
        (name, value) -> {
          if (value != null) {
            plain.put(name.toString(), value(value));
          }
        });
    return plain.buildKeepingLast();
  }

  private static Object value(Object value) {
    if (value instanceof Map<?, ?> nested) {
      return plain(nested);
    }
    if (value instanceof Collection<?> list) {
      return list.stream().filter(Objects::nonNull).map(Claims::value).toList();
    }
    if (value instanceof Instant time) {
      return time.getEpochSecond();
    }
    if (value instanceof Integer || value instanceof Long) {
      return ((Number) value).longValue();
    }
    if (value instanceof Number number) {
      return number.doubleValue();
    }
    return value instanceof Boolean ? value : value.toString();
  }
}
