package dev.gatehouse.idp.account;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;

/** Shortens a User-Agent to what a person would recognise. */
final class BrowserNames {
  /** Each also claims to be those after it. */
  private static final ImmutableMap<String, String> BROWSERS =
      ImmutableMap.of(
          "Edg/", "Edge", "Firefox/", "Firefox", "Chrome/", "Chrome", "Safari/", "Safari");

  private static final ImmutableList<String> SYSTEMS =
      ImmutableList.of("Android", "iPhone", "iPad", "Windows", "Mac", "Linux");

  private BrowserNames() {}

  static String of(String userAgent) {
    return BROWSERS.keySet().stream()
            .filter(userAgent::contains)
            .findFirst()
            .map(BROWSERS::get)
            .orElse("A browser")
        + SYSTEMS.stream()
            .filter(userAgent::contains)
            .findFirst()
            .map(name -> " on " + name)
            .orElse("");
  }
}
