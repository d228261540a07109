package dev.gatehouse.gateway.exchange;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ResourcesTest {
  private final Resources resources = new Resources();
  private final List<String> released = new ArrayList<>();

  @Test
  void eachIsReleasedOnceAndTheLastFirst() {
    resources.add(() -> released.add("first"));
    resources.add(() -> released.add("second"));

    resources.release();
    resources.release();

    assertThat(released).containsExactly("second", "first");
  }

  @Test
  void oneThatIsTakenAfterTheClientHasLeftIsReleasedAtOnce() {
    resources.release();
    resources.add(() -> released.add("late"));

    assertThat(released).containsExactly("late");
  }

  @Test
  void oneThatFailsDoesNotKeepTheOthers() {
    resources.add(() -> released.add("first"));
    resources.add(
        () -> {
          throw new IllegalStateException();
        });

    assertThatThrownBy(resources::release).isInstanceOf(IllegalStateException.class);
    assertThat(released).containsExactly("first");
  }
}
