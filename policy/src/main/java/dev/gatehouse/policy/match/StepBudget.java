package dev.gatehouse.policy.match;

/** Text that can be read only so many times, which bounds a backtracking search. */
public final class StepBudget implements CharSequence {
  private static final int STEPS = 200_000;

  /** The search has used up its steps. */
  public static final class Spent extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Spent() {
      super(null, null, false, false);
    }
  }

  private final String text;
  private int left = STEPS;

  public StepBudget(String text) {
    this.text = text;
  }

  @Override
  public char charAt(int index) {
    if (--left < 0) {
      throw new Spent();
    }
    return text.charAt(index);
  }

  @Override
  public int length() {
    return text.length();
  }

  @Override
  public CharSequence subSequence(int start, int end) {
    return text.subSequence(start, end);
  }

  @Override
  public String toString() {
    return text;
  }
}
