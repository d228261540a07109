package dev.gatehouse.directory.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.config.yaml.TextFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Finds out how a flat file is encoded. */
final class Encodings {
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

  private Encodings() {}

  /** Unicode by its marks; UTF-8 where it is valid; and else {@code legacy} or Windows-1252. */
  static Charset of(Path file, @Nullable Charset legacy) throws IOException {
    byte[] start;
    try (InputStream in = Files.newInputStream(file)) {
      start = in.readNBytes(4);
    }
    String hex = HexFormat.of().formatHex(start);
    if (hex.equals("504b0304") || hex.equals("d0cf11e0")) {
      throw new SourceFailure(file.getFileName() + " is a workbook or an archive; save it as CSV");
    }
    Charset marked = TextFile.charsetOf(start);
    if (!marked.equals(UTF_8) || hex.startsWith("efbbbf")) {
      return marked;
    }
    boolean someValid = false;
    boolean someInvalid = false;
    try (Reader in = new InputStreamReader(Files.newInputStream(file), UTF_8)) {
      char[] piece = new char[8192];
      for (int length = in.read(piece); length >= 0; length = in.read(piece)) {
        for (int i = 0; i < length; i++) {
          someInvalid |= piece[i] == '\ufffd';
          someValid |= piece[i] > 0x7f && piece[i] != '\ufffd';
        }
      }
    }
    if (someInvalid && someValid && legacy == null) {
      throw new SourceFailure(
          file.getFileName()
              + " is only partly UTF-8, so it is damaged or in another encoding; save it as UTF-8, or set csv.encoding");
    }
    return someInvalid ? requireNonNullElse(legacy, WINDOWS_1252) : UTF_8;
  }
}
