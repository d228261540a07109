package dev.gatehouse.gateway.provider;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import dev.gatehouse.policy.facts.ClaimPath;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Claims in plain types: text, long, double, boolean, list and map. Nulls are left out. */
public record Claims(Map<String, Object> all) {

  /** Names and groups repeat in every session. */
  private static final Interner<String> SHARED = Interners.newWeakInterner();

  public static Claims of(Map<?, ?> json) {
    ImmutableMap.Builder<String, Object> plain = ImmutableMap.builder();
    json.forEach(
        (name, value) -> {
          if (value != null) {
            plain.put(SHARED.intern(name.toString()), plain(value));
          }
        });
    return new Claims(plain.buildKeepingLast());
  }

  private static Object plain(Object value) {
    if (value instanceof Map<?, ?> nested) {
      return of(nested).all();
    }
    if (value instanceof Collection<?> list) {
      return list.stream()
          .filter(Objects::nonNull)
          .map(Claims::plain)
          .map(item -> item instanceof String text ? SHARED.intern(text) : item)
          .toList();
    }
    if (value instanceof Integer || value instanceof Long) {
      return ((Number) value).longValue();
    }
    if (value instanceof Number number) {
      return number.doubleValue();
    }
    return value instanceof Boolean ? value : value.toString();
  }

  /**
   * These claims, and those of {@code other} that these lack. An address keeps its own
   * verification.
   */
  public Claims over(Claims other) {
    Map<String, Object> merged = new LinkedHashMap<>(other.all);
    merged.putAll(all);
    if (!Objects.equals(all.get("email"), other.all.get("email"))) {
      merged.put(
          "email_verified", (all.containsKey("email") ? all : other.all).get("email_verified"));
    }
    return of(merged);
  }

  public @Nullable Object find(String name) {
    return ClaimPath.find(all, name);
  }

  public boolean has(String name) {
    return find(name) != null;
  }

  /** The claim as text, if it is one simple value. */
  public Optional<String> text(String name) {
    List<String> texts = texts(name);
    return texts.size() == 1 ? Optional.of(texts.get(0)) : Optional.empty();
  }

  /** The claim's simple values. A single one counts as a list of one. */
  public List<String> texts(String name) {
    Object value = find(name);
    return (value instanceof List<?> list ? list.stream() : Stream.ofNullable(value))
        .filter(item -> !(item instanceof Map || item instanceof List))
        .map(Object::toString)
        .toList();
  }

  public Optional<Instant> time(String name) {
    return all.get(name) instanceof Number seconds && Math.abs(seconds.doubleValue()) < 1e11
        ? Optional.of(Instant.ofEpochSecond(seconds.longValue()))
        : Optional.empty();
  }

  @Override
  public String toString() {
    return all.keySet().toString();
  }
}
