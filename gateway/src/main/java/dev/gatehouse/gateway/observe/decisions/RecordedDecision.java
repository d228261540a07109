package dev.gatehouse.gateway.observe.decisions;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request as the rules saw it, with their answer. It holds nothing that changes. */
public record RecordedDecision(
    String requestId,
    Settings settings,
    Application application,
    Request request,
    @Nullable Person person,
    List<String> otherMethods,
    Decision decision) {}
