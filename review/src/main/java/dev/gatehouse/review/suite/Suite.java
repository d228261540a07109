package dev.gatehouse.review.suite;

import dev.gatehouse.review.explain.DescribedRequest;
import dev.gatehouse.review.explain.Requester;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One file of policy tests. Each of its people makes each of its requests. */
public record Suite(String file, Map<String, Requester> people, List<Case> cases) {
  /** Always among the people. */
  static final String ANONYMOUS = "anonymous";

  /**
   * Whoever is not {@code allowed} must be refused. {@code reasons} holds the codes expected for
   * some.
   */
  public record Case(
      int line, DescribedRequest request, Set<String> allowed, Map<String, String> reasons) {}
}
