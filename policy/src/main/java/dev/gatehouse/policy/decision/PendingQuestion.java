package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.facts.Question;

/** A question that a decision still waits for, and the subcomponent that raised it. */
public record PendingQuestion(String decisionPoint, String subcomponent, Question question) {}
