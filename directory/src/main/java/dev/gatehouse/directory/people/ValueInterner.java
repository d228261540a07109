package dev.gatehouse.directory.people;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** Makes equal values one object while many people are read, as most of their values repeat. */
public final class ValueInterner {
  private static final int MOST = 200_000;

  private final Map<Object, Object> known = new HashMap<>();

  /** Takes values that cannot change. */
  @SuppressWarnings("unchecked") // Each value is stored under itself.
  public <T> T of(T value) {
    if (known.size() == MOST) {
      known.clear();
    }
    return (T) known.computeIfAbsent(value, same -> same);
  }

  public <T> ImmutableList<T> each(Collection<T> values) {
    return values.stream().map(this::of).collect(ImmutableList.toImmutableList());
  }

  public <V> ImmutableMap<String, V> each(Map<String, V> values) {
    ImmutableMap.Builder<String, V> shared = ImmutableMap.builderWithExpectedSize(values.size());
    values.forEach((name, value) -> shared.put(of(name), of(value)));
    return shared.buildOrThrow();
  }
}
