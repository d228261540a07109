package dev.gatehouse.gateway.guard.waf;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.regex.Pattern;

/** Tells from a message's headers how its body is treated. */
final class BodyKinds {
  private static final Pattern PARSED =
      Pattern.compile("(?i)(?!multipart/)(text/|[^;]*(json|xml|urlencoded|csp-report)\\s*(;|$))");
  private static final Pattern DOCUMENT =
      Pattern.compile("(?i)(text/(html|plain|xml)|application/([\\w.-]+\\+)?(json|xml))\\s*(;|$)");

  private BodyKinds() {}

  /**
   * Whether a request's body is text that each rule will go through, which takes far longer than
   * for a file.
   */
  static boolean isText(HttpHeaders request) {
    return PARSED.matcher(request.get(HttpHeaderNames.CONTENT_TYPE, "text/plain")).lookingAt();
  }

  /**
   * Whether a response's body is worth holding back: rules can read it, and it is not made for
   * streaming.
   */
  static boolean isDocument(HttpHeaders response) {
    return DOCUMENT.matcher(response.get(HttpHeaderNames.CONTENT_TYPE, "")).lookingAt()
        && !response.contains(HttpHeaderNames.CONTENT_ENCODING);
  }
}
