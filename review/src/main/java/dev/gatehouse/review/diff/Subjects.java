package dev.gatehouse.review.diff;

import dev.gatehouse.review.outcome.PathClass;
import dev.gatehouse.review.outcome.Subject;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The subjects of a comparison, numbered so that a set of them is a {@link BitSet}. The anonymous
 * and anyone signed in come first, then the known people, then the strangers as they are met.
 */
final class Subjects {
  static final int ANONYMOUS = 0;
  static final int SIGNED_IN = 1;

  private final List<Subject> subjects =
      new ArrayList<>(List.of(Subject.ANONYMOUS, Subject.SIGNED_IN));
  private final Map<Set<Subject.Name>, Integer> numbers = new HashMap<>();
  private final BitSet people = new BitSet();
  private final BitSet changed = new BitSet();
  private final EquivalenceClasses classes;

  Subjects(List<Subject> known) {
    for (Subject subject : known) {
      int number = subjects.size();
      subjects.add(subject);
      people.set(number);
      changed.set(number, subject.hasChanged());
    }
    this.classes = new EquivalenceClasses(subjects::get, people, changed);
  }

  Subject get(int number) {
    return subjects.get(number);
  }

  int numberOf(Set<Subject.Name> names) {
    return numbers.computeIfAbsent(
        names,
        unused -> {
          subjects.add(Subject.having(names));
          return subjects.size() - 1;
        });
  }

  /** The known people. The caller must not change it. */
  BitSet people() {
    return people;
  }

  /** Those whom the two policies describe differently. The caller must not change it. */
  BitSet changed() {
    return changed;
  }

  /** Divides these known people, so that one decision serves each class. */
  List<BitSet> equivalenceClasses(PathClass pathClass, BitSet among) {
    return classes.divide(pathClass, among);
  }
}
