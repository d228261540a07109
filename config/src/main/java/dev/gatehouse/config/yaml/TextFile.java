package dev.gatehouse.config.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.problems.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;

/** Reads a text file in any of the Unicode encodings that editors save. */
public final class TextFile {
  private static final int MAX_BYTES = 32 * 1024 * 1024;

  private TextFile() {}

  /** The file's bytes. {@code name} is what messages call it. */
  static byte[] bytes(Path file, String name) throws InvalidConfigurationException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw refusal(
            new Problem(
                name, 0, 0, "the file is larger than 32 MiB, the most that Gatehouse reads"));
      }
      return bytes;
    } catch (IOException e) {
      throw refusal(new Problem(name, 0, 0, "cannot read it: " + FileErrors.describe(e)));
    }
  }

  /** Decodes a file, dropping any byte-order mark. */
  public static String decode(byte[] bytes, String name) throws InvalidConfigurationException {
    Charset charset = charsetOf(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true);
    String decoded = CharMatcher.is('\ufeff').trimLeadingFrom(text.flip());
    if (result.isError()) {
      Node.Position end = endOf(decoded);
      throw refusal(
          new Problem(
              name,
              end.line(),
              end.column(),
              "this is not valid " + charset + " text; save the file as UTF-8"));
    }
    return decoded;
  }

  /** The position just after {@code text}. */
  static Node.Position endOf(String text) {
    return new Node.Position(
        CharMatcher.is('\n').countIn(text) + 1, text.length() - text.lastIndexOf('\n'));
  }

  /**
   * By the byte-order mark or, as YAML 1.2 has it, by the zero bytes of an ASCII first character.
   */
  public static Charset charsetOf(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (start.matches("0000(feff|00..)")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.matches("(fffe|..00)0000")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.matches("(feff|00..).*")) {
      return StandardCharsets.UTF_16BE;
    }
    return start.matches("(fffe|..00).*") ? StandardCharsets.UTF_16LE : UTF_8;
  }

  private static InvalidConfigurationException refusal(Problem problem) {
    return new InvalidConfigurationException(List.of(problem));
  }
}
