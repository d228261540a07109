package dev.gatehouse.pages;

/** A WebAuthn ceremony, with its options as JSON. */
public record PasskeyPrompt(String challenge, String options) {}
