package dev.gatehouse.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The configuration's JSON Schema. Each section keeps its parts in the resource folder of its
 * package, and {@code gatehouse.schema.json} names them.
 */
public final class ConfigurationSchema {
  /** An indent, a key, and the file that the key's whole value refers to. */
  private static final Pattern PART =
      Pattern.compile("(?m)^( *)(\"[^\"]+\": )\\{\"\\$ref\": \"([^\"#]+)\"}");

  private ConfigurationSchema() {}

  /** The whole schema, as one document that refers to no other. */
  public static String text() {
    return withParts(URI.create("gatehouse.schema.json"));
  }

  private static String withParts(URI file) {
    return PART.matcher(read(file))
        .replaceAll(
            part -> {
              String indent = part.group(1);
              String content = withParts(file.resolve(part.group(3))).strip();
              return Matcher.quoteReplacement(
                  indent + part.group(2) + content.replace("\n", "\n" + indent));
            });
  }

  private static String read(URI file) {
    try {
      return Resources.toString(
          Resources.getResource(ConfigurationSchema.class, file.getPath()), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
