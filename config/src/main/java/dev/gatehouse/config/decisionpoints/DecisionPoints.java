package dev.gatehouse.config.decisionpoints;

import java.util.List;
import java.util.Map;

/**
 * All of {@code decision-points}.
 *
 * @param pulled by the name of the point that brings them
 */
public record DecisionPoints(
    List<DecisionPointSettings> points, Map<String, PulledApplications> pulled) {}
