package dev.gatehouse.pages;

import java.util.Map;

/** Carries a message to another site, in a form that sends itself. */
public record RelayForm(String action, Map<String, String> fields) implements View {}
