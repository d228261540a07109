package dev.gatehouse.pdp;

/** What a decision point said. Only {@link #YES} allows. */
public enum Answer {
  YES,
  NO,
  /** It could not be asked, was too slow, or made no sense. The log has the cause. */
  UNAVAILABLE
}
