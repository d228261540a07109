package dev.gatehouse.gateway.reply.visibility;

import static dev.gatehouse.gateway.reply.visibility.Filtering.JSON;
import static dev.gatehouse.gateway.reply.visibility.Filtering.body;
import static dev.gatehouse.gateway.reply.visibility.Filtering.filter;
import static dev.gatehouse.gateway.reply.visibility.Filtering.methods;
import static dev.gatehouse.gateway.reply.visibility.Filtering.ofType;
import static dev.gatehouse.gateway.reply.visibility.Filtering.outcome;
import static dev.gatehouse.gateway.reply.visibility.Filtering.view;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.policy.visibility.View;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class ReplyFilterTest {
  private static final String EAST = "record.site == 'east'";

  private static String reply(
      String request, String records, View view, int status, String type, String body) {
    return outcome(
        filter(records, false, view, methods(request))
            .response(status, ofType(type), body(body))
            .map(bytes -> new String(bytes, UTF_8).replace('"', '\''))
            .defaultIfEmpty("untouched"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      pay        | ``     | {'hits':[{'pay':1},{'a':{'pay':[2]}}]}     | {'hits':[{'pay':'*'},{'a':{'pay':'*'}}]}
      pay        | /items | {'items':[{'pay':1,'boss':{'pay':2}}]}     | {'items':[{'pay':'*','boss':{'pay':'*'}}]}
      pay        | /items | {'items':[],'top':[{'pay':{'a':1},'b':2}]} | {'items':[],'top':[{'pay':'*','b':2}]}
      data       | /data  | {'data':[{'data':1}]}                      | {'data':[{'data':'*'}]}
      /name      | ``     | {'name':'a','site':{'name':'b'}}           | {'name':'*','site':{'name':'b'}}
      /bank/iban | ``     | {'hits':[{'bank':[{'iban':1}],'iban':2}]}  | {'hits':[{'bank':[{'iban':'*'}],'iban':2}]}
      /phones/1  | /items | {'items':[],'me':{'phones':[1,2,3]}}       | {'items':[],'me':{'phones':[1,'*',3]}}
      """)
  void aNameIsMaskedAtEveryDepthAndAPointerWhereverARecordMayStart(
      String mask, String records, String sent, String shown) throws Exception {
    assertThat(reply("GET", records, view(null, mask), 200, JSON, sent)).isEqualTo(shown);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      !has(record.secret)    | {'hits':[{'id':1},{'id':2,'secret':true}]}             | {'hits':[{'id':1}]}
      !has(record.secret)    | [{'team':[{'id':1},{'secret':true}]}]                  | [{'team':[{'id':1}]}]
      !('secret' in record)  | {'best':{'secret':true},'next':{'id':1}}               | {'next':{'id':1}}
      record.state != 'gone' | {'state':'ok','hits':[{'state':'gone'},{'state':'a'}]} | {'state':'ok','hits':[{'state':'a'}]}
      record.site == 'east'  | {'site':'east','hits':[{'site':null}],'bank':{'a':1}}  | {'site':'east','hits':[],'bank':{'a':1}}
      record.site == 'east'  | {'hits':[{'site':'east'}]}                             | not_found
      record.id == 1         | [{'id':1,'phones':[{'id':7}]}]                         | [{'id':1,'phones':[{'id':7}]}]
      """)
  void hiddenRecordsAreLeftOutOfWhatMayBeAWrapper(String rows, String sent, String shown)
      throws Exception {
    assertThat(reply("GET", "", view(rows), 200, JSON, sent)).isEqualTo(shown);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      application/json         | {'now':{'site':'east','pay':1}}        | {'now':{'site':'east','pay':'*'}}
      application/problem+json | {'title':'a','now':{'site':'west'}}    | {'title':'a'}
      application/json         | {'items':[{'id':1},{'site':'east'}]}   | {'items':[{'site':'east'}]}
      application/json         | {'items':{'id':1}}                     | {'items':{}}
      application/json         | {'site':'west','id':1}                 | ``
      application/json         | {'pay':1                               | ``
      application/json         | {'a':1} {'pay':1}                      | ``
      application/xml          | <a>1</a>                               | ``
      text/html                | <td>1</td>                             | ``
      text/plain               | Employee(Pay=1)                        | ``
                               | {'site':'west'}                        | ``
      text/plain;charset=utf-8 | taken                                  | taken
                               | taken                                  | taken
      """)
  void anErrorIsFilteredOrLosesItsBody(String type, String sent, String shown) throws Exception {
    assertThat(reply("PUT", "/items", view(EAST, "pay"), 409, type, sent)).isEqualTo(shown);
  }

  @Test
  void aFilterThatNamesNoFieldDoesNotMakeARecordOfEachObject() throws Exception {
    String record = "{'site':'east','bank':{'iban':1}}";
    assertThat(reply("GET", "", Filtering.viewUnderBoth("1 < 2", EAST), 200, JSON, record))
        .isEqualTo(record);
  }

  @Test
  void anErrorThatIsTooLargeOrInUtf16LosesItsBody() throws Exception {
    View view = view(null, "pay");
    assertThat(reply("PUT", "", view, 500, JSON, "['" + "x".repeat(2_000) + "']")).isEmpty();
    assertThat(reply("PUT", "", view, 500, "text/plain", "p\0a\0y\0=\0001\0")).isEmpty();
  }

  @Test
  void someoneWithoutAFilterGetsNoErrorsBodyAndSomeoneWhoSeesAllGetsEach() throws Exception {
    assertThat(reply("PUT", "", Filtering.withoutFilter(), 409, JSON, "{'pay':1}")).isEmpty();
    assertThat(reply("PUT", "", Filtering.withoutFilter(), 409, null, "pay=1")).isEmpty();
    assertThat(reply("PUT", "", view(null), 409, "text/html", "<p>")).isEqualTo("untouched");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      GET     | /items   | 200 | application/json | {'items':null}       | {'items':null}
      GET     | /a/items | 200 | application/json | {'a':null}           | {'a':null}
      GET     | /items   | 200 | application/json | {}                   | {}
      GET     | /items   | 200 | application/json | []                   | []
      GET     | /items   | 200 | application/json | {'items':[null]}     | {'items':[]}
      GET     | ``       | 200 | application/json | null                 | null
      DELETE  | ``       | 200 | application/json | ``                   | ``
      POST    | /items   | 201 |                  | ``                   | ``
      PUT     | /items   | 202 | text/html        | ` `                  | ``
      OPTIONS | /items   | 200 | text/html        | GET,PUT              | ``
      OPTIONS | ``       | 200 | application/json | {'site':'west'}      | ``
      OPTIONS | /items   | 200 | application/json | {'items':[{'id':1}]} | {'items':[]}
      """)
  void aReplyWithoutRecordsIsNoFailure(
      String method, String records, int status, String type, String sent, String shown)
      throws Exception {
    assertThat(reply(method, records, view(EAST), status, type, sent)).isEqualTo(shown);
  }

  @Test
  void recordsThatMayBeElsewhereAreStillRefused() throws Exception {
    assertThat(reply("GET", "/items", view(EAST), 200, JSON, "[{'id':1}]"))
        .isEqualTo("unfilterable");
    assertThat(reply("GET", "/items", view(EAST), 206, JSON, "")).isEqualTo("unfilterable");
  }

  @Test
  void aReadThatIsSentAsOptionsDoesNotTellAHiddenRecordFromAMissingOne() throws Exception {
    assertThat(reply("OPTIONS X-HTTP-Method=GET", "", view(EAST), 200, JSON, "{'site':'west'}"))
        .isEqualTo("not_found");
  }

  @Test
  void anEndlessReplyThatIsNotJsonIsRefusedAtItsFirstLetter() throws Exception {
    Mono<byte[]> reply =
        filter("", false, view(EAST), methods("GET"))
            .response(200, ofType("text/event-stream"), body("data:").concatWith(Flux.never()));
    assertThat(reply.toFuture())
        .failsWithin(Duration.ofSeconds(10))
        .withThrowableThat()
        .withMessageContaining("is not JSON");
  }
}
