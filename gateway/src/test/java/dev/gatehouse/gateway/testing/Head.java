package dev.gatehouse.gateway.testing;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import com.google.common.io.ByteStreams;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The first line and the headers of an HTTP/1.1 message, exactly as they were on the wire. */
public record Head(String line, List<Map.Entry<String, String>> headers) {

  /** Returns null if the stream ends before a message starts. */
  static Head read(InputStream in) throws IOException {
    String first = line(in);
    if (first == null) {
      return null;
    }
    List<Map.Entry<String, String>> headers = new ArrayList<>();
    for (String line = line(in); !Strings.isNullOrEmpty(line); line = line(in)) {
      int colon = line.indexOf(':');
      headers.add(Map.entry(line.substring(0, colon), line.substring(colon + 1).strip()));
    }
    return new Head(first, headers);
  }

  static String line(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int b = in.read(); b != '\n'; b = in.read()) {
      if (b < 0) {
        return null;
      }
      line.append((char) b);
    }
    return line.substring(0, line.length() - 1);
  }

  public List<String> all(String name) {
    return headers.stream()
        .filter(header -> header.getKey().equalsIgnoreCase(name))
        .map(Map.Entry::getValue)
        .toList();
  }

  /** The header's only value, or null. */
  public String get(String name) {
    return Iterables.getOnlyElement(all(name), null);
  }

  /** The second word of the first line: a request's target, or a response's status. */
  public String second() {
    return Splitter.on(' ').splitToList(line).get(1);
  }

  /**
   * Copies the body that this head announces; with {@code untilClosed}, one that has no framing.
   */
  void copyBody(InputStream in, OutputStream out, boolean untilClosed) throws IOException {
    if (get("Transfer-Encoding") != null) {
      for (long size = chunkSize(in); size > 0; size = chunkSize(in)) {
        copy(in, out, size);
        line(in);
      }
      line(in);
    } else if (get("Content-Length") != null) {
      copy(in, out, Long.parseLong(get("Content-Length")));
    } else if (untilClosed) {
      in.transferTo(out);
    }
  }

  private static long chunkSize(InputStream in) throws IOException {
    String line = line(in);
    if (line == null) {
      throw new EOFException("the body broke off");
    }
    return Long.parseLong(line, 16);
  }

  private static void copy(InputStream in, OutputStream out, long count) throws IOException {
    if (ByteStreams.copy(ByteStreams.limit(in, count), out) < count) {
      throw new EOFException("the body broke off");
    }
  }
}
