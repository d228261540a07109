package dev.gatehouse.policy.visibility;

import java.util.List;

/**
 * One entry of a filter's {@code mask}.
 *
 * @param path the steps that lead to the field; never empty
 * @param isPointer false for a plain name, which counts at every depth
 * @param text what stands in for the field
 */
public record Mask(List<String> path, boolean isPointer, String text) {}
