package dev.gatehouse.pages;

/** Where a page's forms go, and the token that proves that they come from it. */
public record Form(String action, String csrfToken) {}
