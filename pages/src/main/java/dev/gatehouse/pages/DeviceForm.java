package dev.gatehouse.pages;

/** Asks for the code that a device shows. */
public record DeviceForm(Form form, String code, Feedback feedback) implements View {}
