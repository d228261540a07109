package dev.gatehouse.policy.visibility;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The masks as they stand at one place of a document. A reader steps down with {@link #field} and
 * {@link #item}, so it need not hold the document.
 */
public final class Masks {
  /** A mask of whose path the first {@code done} steps lead to this place. */
  private record Begun(Mask mask, int done) {
    String next() {
      return mask.path().get(done);
    }

    Begun advanced() {
      return new Begun(mask, done + 1);
    }
  }

  private final List<Mask> atEveryDepth;
  private final List<Begun> begun;

  private Masks(List<Mask> atEveryDepth, List<Begun> begun) {
    this.atEveryDepth = atEveryDepth;
    this.begun = begun;
  }

  /** Outside a record nothing says where a pointer starts, so it can start anywhere. */
  static Masks outsideRecords(List<Mask> masks) {
    return new Masks(masks, List.of());
  }

  /**
   * A pointer starts at the top of a record. If its first field is not there, the object may only
   * wrap the records, so it can start anywhere.
   */
  static Masks ofRecord(List<Mask> masks, Set<String> fields) {
    List<Mask> atEveryDepth = new ArrayList<>();
    List<Begun> atTheTop = new ArrayList<>();
    for (Mask mask : masks) {
      if (mask.isPointer() && fields.contains(mask.path().get(0))) {
        atTheTop.add(new Begun(mask, 0));
      } else {
        atEveryDepth.add(mask);
      }
    }
    return new Masks(atEveryDepth, atTheTop);
  }

  /** The text that stands in for the value at this place, if it is masked. */
  public @Nullable String standIn() {
    for (Begun one : begun) {
      if (one.done == one.mask.path().size()) {
        return one.mask.text();
      }
    }
    return null;
  }

  public Masks field(String name) {
    List<Begun> below = new ArrayList<>(0);
    for (Begun one : begun) {
      if (one.done < one.mask.path().size() && one.next().equals(name)) {
        below.add(one.advanced());
      }
    }
    for (Mask mask : atEveryDepth) {
      if (mask.path().get(0).equals(name)) {
        below.add(new Begun(mask, 1));
      }
    }
    return with(below);
  }

  /** At a list, a number picks one item, and a name goes on in each. */
  public Masks item(int index) {
    List<Begun> below = new ArrayList<>(0);
    for (Begun one : begun) {
      if (one.done < one.mask.path().size()) {
        Integer picked = Ints.tryParse(one.next());
        if (picked == null) {
          below.add(one);
        } else if (picked == index) {
          below.add(one.advanced());
        }
      }
    }
    return with(below);
  }

  private Masks with(List<Begun> below) {
    return below.isEmpty() && begun.isEmpty() ? this : new Masks(atEveryDepth, below);
  }

  /** A copy of the object at this place, with the masks in it. */
  Map<String, Object> applyTo(Map<?, ?> fields) {
    Map<String, Object> copy = new LinkedHashMap<>();
    fields.forEach((name, value) -> copy.put((String) name, field((String) name).apply(value)));
    return copy;
  }

  private Object apply(Object value) {
    String text = standIn();
    if (text != null) {
      return text;
    }
    if (value instanceof List<?> items) {
      return IntStream.range(0, items.size()).mapToObj(i -> item(i).apply(items.get(i))).toList();
    }
    return value instanceof Map<?, ?> fields ? applyTo(fields) : value;
  }
}
