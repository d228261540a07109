package dev.gatehouse.gateway.exchange;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReleaseActionsTest {
  private final ReleaseActions releases = new ReleaseActions();
  private final List<String> released = new ArrayList<>();

  @Test
  void eachIsReleasedOnceAndTheLastFirst() {
    releases.add(() -> released.add("first"));
    releases.add(() -> released.add("second"));

    releases.release();
    releases.release();

    assertThat(released).containsExactly("second", "first");
  }

  @Test
  void oneThatIsTakenAfterTheClientHasLeftIsReleasedAtOnce() {
    releases.release();
    releases.add(() -> released.add("late"));

    assertThat(released).containsExactly("late");
  }

  @Test
  void oneThatFailsDoesNotKeepTheOthers() {
    releases.add(() -> released.add("first"));
    releases.add(
        () -> {
          throw new IllegalStateException();
        });

    assertThatThrownBy(releases::release).isInstanceOf(IllegalStateException.class);
    assertThat(released).containsExactly("first");
  }
}
