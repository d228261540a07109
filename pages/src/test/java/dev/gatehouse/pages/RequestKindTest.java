package dev.gatehouse.pages;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestKindTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      textBlock =
          """
          a typed address,               document, navigate,    none,        1, Chrome/156.0,  PAGE
          a link on another site,        document, navigate,    cross-site,  1, Firefox/153.0, PAGE
          a page by Chromium's worker,   empty,    navigate,    same-origin, 1, Chrome/156.0,  PAGE
          a page by Firefox's worker,    empty,    same-origin, same-origin, 1, Firefox/153.0, PAGE_OR_SCRIPT
          its imitation in Chromium,     empty,    same-origin, same-origin, 1, Chrome/156.0,  SCRIPT
          a fetch,                       empty,    cors,        same-origin, 1, Firefox/153.0, SCRIPT
          a fetch within the origin,     empty,    same-origin, same-origin,  , Firefox/153.0, SCRIPT
          a beacon,                      empty,    no-cors,     same-origin,  , Chrome/156.0,  SCRIPT
          a frame,                       iframe,   navigate,    same-origin, 1, Chrome/156.0,  FRAME
          a frameset's frame,            frame,    navigate,    same-site,   1, Chrome/156.0,  FRAME
          an object,                     object,   navigate,    same-origin, 1, Chrome/156.0,  SCRIPT
          an embed,                      embed,    navigate,    same-origin, 1, Chrome/156.0,  SCRIPT
          a script element,              script,   no-cors,     same-origin,  , Chrome/156.0,  SCRIPT
          a preloaded document,          document, no-cors,     same-origin,  , Chrome/156.0,  SCRIPT
          a destination yet to come,     other,    navigate,    same-origin, 1, Chrome/156.0,  SCRIPT
          a fetch that lost its mode,    empty,    ,            ,             , ,              SCRIPT
          a fetch with no destination,   ,         cors,        same-origin,  , Chrome/79.0,   SCRIPT
          curl,                          ,         ,            ,             , curl/8.0,      PAGE
          Node's fetch,                  ,         cors,        ,             , node,          PAGE
          """)
  void theHeadersTellWhatWillBecomeOfTheReply(
      String what,
      @Nullable String destination,
      @Nullable String mode,
      @Nullable String site,
      @Nullable String upgrade,
      @Nullable String userAgent,
      RequestKind expected) {
    Map<String, @Nullable String> headers = new HashMap<>();
    headers.put("Sec-Fetch-Dest", destination);
    headers.put("Sec-Fetch-Mode", mode);
    headers.put("Sec-Fetch-Site", site);
    headers.put("Upgrade-Insecure-Requests", upgrade);
    headers.put("User-Agent", userAgent);
    assertThat(RequestKind.of(headers::get)).as(what).isEqualTo(expected);
  }
}
