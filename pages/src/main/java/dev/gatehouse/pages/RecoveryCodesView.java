package dev.gatehouse.pages;

import java.util.List;

/** Shows new recovery codes, once. */
public record RecoveryCodesView(List<String> codes, String next) implements View {}
