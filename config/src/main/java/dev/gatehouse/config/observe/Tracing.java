package dev.gatehouse.config.observe;

import dev.gatehouse.config.values.Url;

/** Where OTLP traces go, and which share of new traces is kept. */
public record Tracing(Url endpoint, double sample) {}
