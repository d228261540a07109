package dev.gatehouse.gateway.reply.visibility;

import static dev.gatehouse.gateway.reply.visibility.Filtering.JSON;
import static dev.gatehouse.gateway.reply.visibility.Filtering.body;
import static dev.gatehouse.gateway.reply.visibility.Filtering.filter;
import static dev.gatehouse.gateway.reply.visibility.Filtering.methods;
import static dev.gatehouse.gateway.reply.visibility.Filtering.ofType;
import static dev.gatehouse.gateway.reply.visibility.Filtering.outcome;
import static dev.gatehouse.gateway.reply.visibility.Filtering.view;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.gateway.forward.WriteLookUp;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WriteGuardTest {
  private static WriteLookUp lookUp(String request) throws Exception {
    return filter("/data", true, view("record.site == 'east'"), methods(request)).writeGuard();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      DELETE                            | 200 | {'data':{'site':'east'}}                        | follows
      DELETE                            | 200 | {'data':{'site':'west'}}                        | not_found
      POST                              | 200 | {'data':{}}                                     | not_found
      PURGE                             | 200 | {'data':{'site':'west'}}                        | not_found
      GET X_HTTP_Method_Override=delete | 200 | {'data':{'site':'west'}}                        | not_found
      PUT                               | 404 | ``                                              | not_found
      PUT                               | 200 | {'data':{'site':'east','of':[{'site':'west'}]}} | hidden_records
      POST                              | 200 | {'data':[{'site':'west'}]}                      | follows
      POST                              | 200 | {'data':null}                                   | follows
      DELETE                            | 200 | {'data':[{'site':'east'}]}                      | hidden_records
      DELETE                            | 200 | {'data':null}                                   | hidden_records
      POST X-Method-Override=DELETE     | 200 | {'data':[]}                                     | hidden_records
      DELETE                            | 500 | {'data':{'site':'east'}}                        | unfilterable
      DELETE                            | 202 | {'data':{'site':'east'}}                        | unfilterable
      DELETE                            | 302 | ``                                              | unfilterable
      POST                              | 200 | ``                                              | unfilterable
      POST                              | 200 | {'site':'east'}                                 | unfilterable
      DELETE                            | 200 | {'data':{'site':'east'}                         | unfilterable
      """)
  void aWriteFollowsOnlyIfItsRecordIsShownOrItAddsToAList(
      String request, int status, String sent, String expected) throws Exception {
    assertThat(
            outcome(
                lookUp(request).response(status, ofType(JSON), body(sent)).thenReturn("follows")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"GET", "OPTIONS", "GET?payment_method=card&a=_method&%zz"})
  void aReadNeedsNoLookUp(String request) throws Exception {
    assertThat(lookUp(request)).isNull();
  }

  @Test
  void nothingIsLookedUpUnlessTheGuardIsOnAndARecordCanBeHidden() throws Exception {
    EffectiveMethods delete = methods("DELETE");
    assertThat(filter("", false, view("false"), delete).writeGuard()).isNull();
    assertThat(filter("", true, view(null, "pay"), delete).writeGuard()).isNull();
    assertThat(filter("", true, Filtering.withoutFilter(), delete).writeGuard()).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GET?_method=DELETE",
        "POST?a=%zz&%5F%6dethod=DELETE",
        "POST?a=1;+.METHOD=DELETE",
        "POST?_method[]=DELETE"
      })
  void aMethodInTheQueryIsRefusedSinceTheLookUpWouldCarryIt(String request) {
    assertThatThrownBy(() -> lookUp(request)).hasMessageContaining("no _method parameter");
  }

  @Test
  void theLookUpHasNothingOfTheWriteButWhoAsks() throws Exception {
    HttpHeaders headers = new DefaultHttpHeaders();
    Stream.of(
            "X-HTTP-Method-Override",
            "X_HTTP_Method",
            "Content-Type",
            "If-Match",
            "Range",
            "Idempotency-Key",
            "Prefer",
            "Accept",
            "Authorization")
        .forEach(name -> headers.add(name, "x"));
    lookUp("DELETE").request(headers);
    assertThat(headers.entries())
        .map(header -> Map.entry(header.getKey(), header.getValue()))
        .containsExactlyInAnyOrder(
            Map.entry("Authorization", "x"),
            Map.entry("accept", JSON),
            Map.entry("accept-encoding", "identity"),
            Map.entry("cache-control", "no-cache"));
  }
}
