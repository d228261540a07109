package dev.gatehouse.pdp.empowerid;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/** Who has a right to which page, in eight bytes for each right. */
final class Rights {
  private final Map<String, long[]> peopleByPage;

  private Rights(Map<String, long[]> peopleByPage) {
    this.peopleByPage = peopleByPage;
  }

  /** Tests person ids. */
  Predicate<String> to(String page) {
    long[] people = peopleByPage.getOrDefault(page, new long[0]);
    return person -> Arrays.binarySearch(people, Ids.compact(person)) >= 0;
  }

  /** Keeps the rights to some pages, and drops the rest. */
  static final class Collector implements Consumer<Row> {
    private final Set<String> pages;
    private final Map<String, LongStream.Builder> people = new HashMap<>();

    Collector(Set<String> pages) {
      this.pages = pages;
    }

    @Override
    public void accept(Row row) {
      String page = Ids.canonical(row.peek(1));
      if (pages.contains(page)) {
        row.requireWidth(2);
        String person = row.text(2);
        if (!person.isEmpty()) {
          people.computeIfAbsent(page, unused -> LongStream.builder()).add(Ids.compact(person));
        }
      }
    }

    Rights finish() {
      return new Rights(
          ImmutableMap.copyOf(Maps.transformValues(people, ids -> ids.build().sorted().toArray())));
    }
  }
}
