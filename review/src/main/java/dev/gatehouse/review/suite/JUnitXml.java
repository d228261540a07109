package dev.gatehouse.review.suite;

import com.google.common.collect.Multimaps;
import dev.gatehouse.review.Phrases;
import java.io.StringWriter;
import java.util.Collection;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** A report in the XML that CI servers read: a suite for each file, and a case for each request. */
public final class JUnitXml {
  private JUnitXml() {}

  public static String of(Report report) {
    StringWriter text = new StringWriter();
    try {
      XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
      xml.writeStartDocument("UTF-8", "1.0");
      start(xml, "testsuites", "gatehouse", report.results());
      for (var file : Multimaps.index(report.results(), Report.Result::file).asMap().entrySet()) {
        start(xml, "testsuite", file.getKey(), file.getValue());
        for (Report.Result result : file.getValue()) {
          write(xml, result);
        }
        xml.writeEndElement();
      }
      xml.writeEndDocument();
      xml.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException(e);
    }
    return text + "\n";
  }

  private static void start(
      XMLStreamWriter xml, String element, String name, Collection<Report.Result> results)
      throws XMLStreamException {
    xml.writeCharacters("\n");
    xml.writeStartElement(element);
    xml.writeAttribute("name", Phrases.oneLine(name));
    xml.writeAttribute("tests", "" + results.size());
    xml.writeAttribute(
        "failures", "" + results.stream().filter(result -> !result.failures().isEmpty()).count());
  }

  private static void write(XMLStreamWriter xml, Report.Result result) throws XMLStreamException {
    xml.writeCharacters("\n");
    xml.writeStartElement("testcase");
    xml.writeAttribute("classname", Phrases.oneLine(result.file()));
    xml.writeAttribute("name", Phrases.oneLine(result.request() + " (line " + result.line() + ")"));
    if (!result.failures().isEmpty()) {
      xml.writeStartElement("failure");
      xml.writeAttribute("message", Phrases.oneLine(result.failures().get(0).text()));
      xml.writeCharacters(
          Phrases.lines(result.failures().stream().map(Report.Failure::text).toList()));
      xml.writeEndElement();
    }
    xml.writeEndElement();
  }
}
