package dev.gatehouse.policy.condition;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The names that stand in a condition.
 *
 * @param keys its texts and field names
 * @param attributes those that it reads; null if it could read any
 * @param comparedAttributes those that it only compares with a text, or asks about with {@code has}
 * @param groups those that it asks about; null if it could be any
 */
record NamesRead(
    Set<String> keys,
    @Nullable Set<String> attributes,
    Set<String> comparedAttributes,
    @Nullable Set<String> groups) {

  /**
   * A list never equals a text, which would switch a deny off without a word. So a list of one is
   * its item here, and a longer one makes this throw.
   */
  Map<String, Object> comparable(Map<String, Object> values) {
    Map<String, Object> result = values;
    for (String name : comparedAttributes) {
      if (values.get(name) instanceof List<?> list && !list.isEmpty()) {
        result = new HashMap<>(result);
        result.put(name, requireNonNull(Iterables.getOnlyElement(list)));
      }
    }
    return result;
  }
}
