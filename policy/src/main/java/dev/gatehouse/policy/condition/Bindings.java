package dev.gatehouse.policy.condition;

import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The values that a condition's variables have in one evaluation.
 *
 * @param person null for the anonymous
 * @param path the reading of the request's path that is being decided
 */
public record Bindings(
    @Nullable Person person,
    Set<String> roles,
    Request request,
    String path,
    Map<String, String> params) {}
