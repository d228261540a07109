package dev.gatehouse.review.suite;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;

class JUnitXmlTest {
  private static Element parsed(Report.Result... results) throws Exception {
    String xml = JUnitXml.of(new Report(0, 0, List.of(results), List.of(), List.of()));
    return DocumentBuilderFactory.newDefaultInstance()
        .newDocumentBuilder()
        .parse(new InputSource(new StringReader(xml)))
        .getDocumentElement();
  }

  private static Element first(Element root, String name) {
    return (Element) root.getElementsByTagName(name).item(0);
  }

  private static Report.Failure failure(String person) {
    return new Report.Failure(person, "deny", "allow", "granted", "Why.");
  }

  @Test
  void aFileIsASuiteAndARequestIsACaseWithAtMostOneFailure() throws Exception {
    Element root =
        parsed(
            new Report.Result("a.yaml", 2, "GET /", List.of()),
            new Report.Result("a.yaml", 3, "GET /a", List.of(failure("bob"), failure("carol"))),
            new Report.Result("b.yaml", 2, "GET /b", List.of()));
    assertThat(
            Stream.of("testsuite", "testcase", "failure")
                .map(name -> root.getElementsByTagName(name).getLength()))
        .containsExactly(2, 3, 1);
    assertThat(Stream.of("name", "tests", "failures").map(first(root, "testsuite")::getAttribute))
        .containsExactly("a.yaml", "2", "1");
    assertThat(first(root, "failure").getTextContent())
        .isEqualTo(
            "bob: expected deny, got granted. Why.\ncarol: expected deny, got granted. Why.");
  }

  @Test
  void markupAndControlCharactersLeaveItWellFormed() throws Exception {
    Element root =
        parsed(new Report.Result("a\1.yaml", 2, "GET /<a>&\"\1", List.of(failure("<b>\1"))));
    assertThat(first(root, "testcase").getAttribute("name")).isEqualTo("GET /<a>&\"? (line 2)");
    assertThat(first(root, "failure").getAttribute("message")).startsWith("<b>?: expected");
  }
}
