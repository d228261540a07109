package dev.gatehouse.gateway.guard.waf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.Strings;
import dev.gatehouse.config.applications.waf.Waf;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.net.URLEncoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.json.JsonMapper;

/**
 * What is appended to the engine's copy of a request's body, so that it reads all that the backend
 * might.
 */
final class BodyPadding {
  private static final Pattern BOUNDARY = Pattern.compile("(?i)multipart/.*?boundary=\"?([^\";]+)");
  private static final Pattern READ_AS_FORM =
      Pattern.compile("(?i)(text/(plain|csv)|application/x-www-form-urlencoded)\\s*(;|$)");
  private static final int MOST_NAME_CHARACTERS = 64;

  private BodyPadding() {}

  static byte[] of(Waf waf, HttpHeaders headers, BufferedBody body) {
    String type = headers.get(HttpHeaderNames.CONTENT_TYPE, "text/plain");
    Matcher boundary = BOUNDARY.matcher(type);
    if (!body.isWhole() && boundary.lookingAt()) {
      // The engine shows rules no field of a multipart body that does not end.
      return ("\r\n--" + boundary.group(1) + "--\r\n").getBytes(ISO_8859_1);
    }
    return READ_AS_FORM.matcher(type).lookingAt()
            && waf.rules().stream().anyMatch(Waf.CoreRuleSet.class::isInstance)
        ? jsonAsFields(body, waf.textLimit()).getBytes(ISO_8859_1)
        : new byte[0];
  }

  /**
   * Many backends parse JSON whatever its label, and the engine has picked its parser by now. If
   * the body starts as JSON, this gives its texts as form fields, and stops once they are over the
   * limit.
   */
  private static String jsonAsFields(BufferedBody body, int limit) {
    StringBuilder fields = new StringBuilder();
    try (JsonParser json = JsonMapper.shared().createParser(body.bytes(), 0, body.length())) {
      for (JsonToken token = json.nextToken();
          token != null && fields.length() <= limit;
          token = json.nextToken()) {
        if (token == JsonToken.VALUE_STRING) {
          String name =
              Ascii.truncate(Strings.nullToEmpty(json.currentName()), MOST_NAME_CHARACTERS, "");
          fields
              .append("&json.")
              .append(escaped(name))
              .append('=')
              .append(escaped(json.getString()));
        }
      }
    } catch (JacksonException notJson) {
      return fields.toString();
    }
    return fields.toString();
  }

  private static String escaped(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
